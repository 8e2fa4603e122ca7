using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Ecosystems.Common;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Engine.Workspaces;
using Pando.Features.Releases;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Reporting;
using Pando.Reporting.Runs;

namespace Pando.Cli.Commands;

/// <summary>
/// <c>pando release</c>: builds a release set, which is a group of projects that the config names, into a bundle, which
/// is one versioned folder and its archive. With no set's name, it lists the sets.
/// </summary>
internal static class ReleaseCommand
{
    private static readonly Argument<string?> Set = new("SET")
    {
        Description = "One of the sets under releases.sets. With none, they are listed.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Option<string?> Version = Flag.CreateSingle(
        "--release-version",
        "VERSION",
        "The version, in place of releases.version."
    );
    private static readonly Option<string?> Out = Flag.CreateSingle(
        "--out",
        "DIR",
        "Where the bundle and its archive go. Default: dist in the workspace."
    );

    public static CommandDefinition Define() =>
        new("release", "Build a named set of projects into one versioned bundle. Nothing is pushed anywhere.", Run)
        {
            Arguments = [Set],
            Flags = [Version, Out, .. SelectionFlags.All, .. RunFlags.All],
        };

    private static int Run(Session session)
    {
        var sets = ReleaseSet.ReadAll(session.Settings);
        var version = ReleaseSet.ReadVersion(session.Settings, session.Flags.GetValue(Version));
        var name = session.Flags.GetValue(Set);
        if (name is null)
        {
            ListSets(session, sets, version);
            return 0;
        }

        var set = sets.Find(set => set.Name == name);
        if (set is null)
        {
            var suggestion = Suggestions.Suggest(name, sets.Select(known => known.Name));
            throw new UsageException($"there is no set '{name}' under releases.sets.{suggestion}");
        }

        if (session.Criteria.Partition.Count > 1)
            throw new UsageException("a release is one bundle, and cannot be split. Leave out --partitions.");
        if (version is null)
        {
            throw new UsageException(
                "the release has no version. Set releases.version in the config, or give --release-version."
            );
        }

        // A set brings its own settings and variables, so the workspace is opened with those.
        using var releaseSession = session.CreateCopy(
            set.CreateConfigOverlay(version),
            set.GetEnvironmentVariables(version)
        );
        return Release(releaseSession, set, version);
    }

    private static void ListSets(Session session, List<ReleaseSet> sets, string? version)
    {
        var selected = SelectSets(session, sets);
        if (sets.Count == 0)
            session.ReportEmpty("There are no sets. Name them under releases.sets in the config.");
        else if (selected.Count == 0)
            session.ReportEmpty(session.Criteria.FiltersByStatus ? "No set is affected." : "No set is selected.");

        new ReleaseReport(session.Screen, session.Workspace).List(selected, version, session.WantsJson);
    }

    /// <summary>The sets that have a selected project, or with <c>--affected</c> a changed file of their own.</summary>
    private static List<ReleaseSet> SelectSets(Session session, List<ReleaseSet> sets)
    {
        if (session.Criteria.IsEverything)
            return sets;

        var byStatus = session.Criteria.FiltersByStatus;
        var selected = session.SelectProjects().ToHashSet();

        // A project that is not checked out may be affected.
        bool IsSelected(Project project) => selected.Contains(project) || (project.IsAbsent && byStatus);
        return sets.FindAll(set =>
            set.GetProjects(session.Workspace).Exists(IsSelected) || (byStatus && set.HasChanged(session.Impact))
        );
    }

    private static int Release(Session session, ReleaseSet set, string version)
    {
        var driver = RunDriver.CreateAndPrefetch(session);
        RestorePackages(session, set);

        // The restore may have replaced the session's workspace.
        var workspace = session.Workspace;
        var (tasks, releaseInfo) = set.Resolve(workspace, version);
        var bundle = new Bundle(workspace, set, version, GetOutputFolder(session));
        var options = driver.CreatePlanOptions(arguments: []) with { Release = releaseInfo, KeepsLockfiles = true };
        var isSelected = SelectSets(session, [set]).Count > 0;
        var plan = new Planner(workspace, options).Plan(isSelected ? tasks : []);
        bundle.EnsureWritable(plan);

        var hasWork = plan.Count > 0;
        if (hasWork)
            WarnAboutUnselected(session, tasks);

        void WriteBundle(RunResult result)
        {
            if (hasWork)
                WriteBundleIfPassed(session, set, bundle, tasks, result);
        }

        using var releaseLock = driver.IsDryRun ? null : TakeLock(session);
        var report = new ReleaseReport(session.Screen, workspace);
        var exitCode = driver.Run(
            plan,
            driver.CreateReport(),
            whyEmpty: $"no project of {set.Name} is selected",
            afterRun: WriteBundle,
            writeJson: (json, result) => RunJson.Write(json, result, () => report.WriteMembers(json, bundle))
        );
        if (hasWork && !session.WantsJson)
            report.Show(bundle, driver.IsDryRun);

        // A failure that is allowed leaves the run's exit code at 0, but there is still no bundle.
        var lacksBundle = hasWork && !driver.IsDryRun && bundle.FileCount is null;
        return exitCode == 0 && lacksBundle ? 1 : exitCode;
    }

    /// <summary>Restores all the set's projects, whichever are selected, since a set is released whole.</summary>
    private static void RestorePackages(Session session, ReleaseSet set) =>
        new EarlyRestore(session, keepsLockfiles: true).Run(_ =>
            set.GetProjects(session.Workspace).Select(project => new TaskReference(project, BundleAction.Name))
        );

    private static void WriteBundleIfPassed(
        Session session,
        ReleaseSet set,
        Bundle bundle,
        List<ProjectTask> tasks,
        RunResult result
    )
    {
        if (AllPassed(result, tasks))
        {
            bundle.Write(tasks);
            return;
        }

        session.Notices.Error(
            $"{set.Name} is not released, since not all its tasks passed. Any earlier bundle is as it was."
        );
    }

    private static string GetOutputFolder(Session session)
    {
        var given = session.Flags.GetValue(Out);
        return given is null ? Path.Join(session.Folder, "dist") : FlagValues.GetFullPath(given);
    }

    private static void WarnAboutUnselected(Session session, List<ProjectTask> tasks)
    {
        if (session.Criteria.IsEverything || session.Criteria.FiltersByStatus)
            return;

        var unselected = tasks.Select(task => task.Project).Except(session.SelectProjects());
        var names = unselected.Select(project => project.Name).ToList();
        if (names.Count > 0)
            session.Notices.Warn($"a set is released whole, and so with {Phrases.FormatList(names)} too.");
    }

    /// <summary>No task may fail, even where that is allowed. The set's own tasks may not be skipped either.</summary>
    private static bool AllPassed(RunResult result, List<ProjectTask> tasks)
    {
        bool HoldsBackRelease(TaskRun run) =>
            run.HasFailed || (run.Status != RunStatus.Ok && tasks.Contains(run.Task.Source));
        return result.ExitCode == 0 && !result.Tasks.Any(HoldsBackRelease);
    }

    /// <summary>Two releases in one checkout would fill the same folders.</summary>
    private static IDisposable? TakeLock(Session session) =>
        FileLock.Take(
            "the lock of this checkout's releases",
            () => session.Checkout.State.PreparePath("release-lock"),
            session.Notices,
            () => session.Notices.Progress("waiting for another release in this checkout")
        );
}
