using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Model.Configuration;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Cli.Commands;

internal static class CacheCommands
{
    private static readonly Option<string[]> Task = Flag.Many("--task -t", "TASK", "Only the entries of these tasks.");
    private static readonly Option<string?> MaxSize = Flag.One(
        "--max-size",
        "SIZE",
        "The size to prune to, such as 2GB. Default: cache.maxSize."
    );

    public static (Command Group, Verb[] Verbs) Define() =>
        CommandLine.Group(
            new("cache", "Look after the local cache, which all your checkouts share."),
            new(new Command("info", "Show where the local cache is, and how large.").With(GlobalFlags.Json), Info),
            new(
                new Command("prune", "Remove damaged entries, and the least recently used until the rest fit.").With(
                    MaxSize
                ),
                Prune
            ),
            new(
                new Command("clear", "Remove every entry, or those of some tasks and projects.").With([
                    Task,
                    .. SelectionFlags.All,
                ]),
                Clear
            )
        );

    private static StoreMaintenance Upkeep => new(new LocalStore(UserFolders.Cache));

    private static int Info(Session session)
    {
        var (size, limit) = (Upkeep.Measure(), session.Settings.CacheMaxSize);
        if (!session.WantsJson)
        {
            session.Screen.WriteLines([
                UserFolders.Cache,
                $"{Entries(size)} in {Phrases.Size(size.Bytes)}, of at most {Phrases.Size(limit)}",
            ]);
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
        var limit = session.Flags.GetValue(MaxSize) is not { } given
            ? session.Settings.CacheMaxSize
            : Units.Bytes(given)
                ?? throw new UsageException($"--max-size cannot be '{given}'. It takes a size, such as 500MB or 2GB.");
        return Report(session, Upkeep.Prune(_ => true, limit, session.Notices));
    }

    private static int Clear(Session session)
    {
        var tasks = session.Flags.Listed(Task);
        if (tasks.Count == 0 && session.Criteria.IsEverything)
        {
            new LastRuns(new(new(session.Folder), session.Notices)).ForgetAll();
            return Report(session, Upkeep.Prune(_ => false, maxSize: 0, session.Notices));
        }

        // Checks that each task exists. The cache is shared, so only the names of this workspace's projects are looked for.
        _ = new TaskRequest(session.Workspace, tasks);
        var projects = session
            .Select()
            .Select(string? (project) => project.Name)
            .Concat(session.Criteria.IsEverything ? [null] : [])
            .ToHashSet();
        bool IsChosen(TaskId id) =>
            projects.Contains(id.Project) && (tasks.Count == 0 || tasks.Contains(id.Task) || tasks.Contains(id.Text));
        var lastRuns = new LastRuns(session.Checkout.State);
        foreach (
            var id in session
                .Workspace.Projects.SelectMany(session.Workspace.Tasks.Of)
                .Select(task => task.Id)
                .Where(IsChosen)
        )
        {
            lastRuns.Forget(id);
        }
        return Report(session, Upkeep.Prune(entry => !IsChosen(entry.Task), long.MaxValue, session.Notices));
    }

    private static int Report(Session session, StoreSize removed)
    {
        session.Screen.WriteLine($"Removed {Entries(removed)}, and freed {Phrases.Size(removed.Bytes)}.");
        return 0;
    }

    private static string Entries(StoreSize size) => Phrases.Count(size.Entries, "entry", "entries");
}
