using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Model.Configuration;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Cli.Commands;

/// <summary>
/// <c>pando cache</c>: measures, prunes and clears the local cache. Clearing also forgets this checkout's
/// <see cref="LastRuns"/>, by which a task that stores no outputs would still be skipped as up to date.
/// </summary>
internal static class CacheCommands
{
    private static readonly Option<string[]> Task = Flag.CreateRepeatable(
        "--task -t",
        "TASK",
        "Only the entries of these tasks."
    );
    private static readonly Option<string?> MaxSize = Flag.CreateSingle(
        "--max-size",
        "SIZE",
        "The size to prune to, such as 2GB. Default: cache.maxSize."
    );

    private static StoreMaintenance Maintenance => new(new LocalStore(UserFolders.Cache));

    public static CommandDefinition Define() =>
        new("cache", "Look after the local cache, which all your checkouts share.", Run: null)
        {
            Subcommands =
            [
                new("info", "Show where the local cache is, and how large.", ShowInfo) { Flags = [GlobalFlags.Json] },
                new("prune", "Remove damaged entries, and the least recently used until the rest fit.", Prune)
                {
                    Flags = [MaxSize],
                },
                new("clear", "Remove every entry, or those of some tasks and projects.", Clear)
                {
                    Flags = [Task, .. SelectionFlags.All],
                },
            ],
        };

    private static int ShowInfo(Session session)
    {
        var size = Maintenance.Measure();
        var limit = session.Settings.CacheMaxSize;
        if (!session.WantsJson)
        {
            var usage =
                $"{CountEntries(size)} in {Phrases.FormatSize(size.Bytes)}, of at most {Phrases.FormatSize(limit)}";
            session.Screen.WriteLines([UserFolders.Cache, usage]);
            return 0;
        }

        session.Screen.WriteJson(json =>
        {
            json.WriteStartObject();
            json.WriteString("path", UserFolders.Cache);
            json.WriteNumber("entries", size.Entries);
            json.WriteNumber("bytes", size.Bytes);
            json.WriteNumber("maxBytes", limit);
            json.WriteEndObject();
        });
        return 0;
    }

    private static int Prune(Session session)
    {
        var given = session.Flags.GetValue(MaxSize);
        var limit = given is null ? session.Settings.CacheMaxSize : Units.ParseBytes(given);
        if (limit is null)
            throw new UsageException($"--max-size cannot be '{given}'. It takes a size, such as 500MB or 2GB.");

        ShowRemoved(session, Maintenance.Prune(isWanted: _ => true, limit.Value, session.Notices));
        return 0;
    }

    private static int Clear(Session session)
    {
        var taskNames = session.Flags.GetList(Task);
        var clearsAll = taskNames.Count == 0 && session.Criteria.IsEverything;
        ShowRemoved(session, clearsAll ? ClearAll(session) : ClearSelected(session, taskNames));
        return 0;
    }

    /// <summary>This reads no config and no project, so it works in a broken workspace too.</summary>
    private static StoreSize ClearAll(Session session)
    {
        var state = new StateFolder(new WorkspaceRoot(session.Folder), session.Notices);
        new LastRuns(state).ForgetAll();
        return Maintenance.Prune(isWanted: _ => false, maxSize: 0, session.Notices);
    }

    private static StoreSize ClearSelected(Session session, List<string> taskNames)
    {
        var workspace = session.Workspace;
        TaskRequest.RejectUnknownTasks(workspace, taskNames);

        // Other workspaces share the cache, so only this one's projects are looked for.
        var projectNames = session.SelectProjects().Select(project => project.Name).ToHashSet();
        bool IsSelected(TaskId id)
        {
            // A task of the workspace itself has no project, and is cleared only if no flag selects projects.
            var matchesProject = id.Project is null ? session.Criteria.IsEverything : projectNames.Contains(id.Project);
            var matchesTask = taskNames.Count == 0 || taskNames.Contains(id.Task) || taskNames.Contains(id.Text);
            return matchesProject && matchesTask;
        }

        // Only Blaze targets record their last runs, and those belong to projects.
        var lastRuns = new LastRuns(session.Checkout.State);
        var allIds = workspace.Projects.SelectMany(workspace.Tasks.GetAll).Select(task => task.Id);
        foreach (var id in allIds.Where(IsSelected))
            lastRuns.Forget(id);

        return Maintenance.Prune(isWanted: entry => !IsSelected(entry.Task), maxSize: long.MaxValue, session.Notices);
    }

    private static void ShowRemoved(Session session, StoreSize removed) =>
        session.Screen.WriteLine($"Removed {CountEntries(removed)}, and freed {Phrases.FormatSize(removed.Bytes)}.");

    private static string CountEntries(StoreSize size) => Phrases.FormatCount(size.Entries, "entry", "entries");
}
