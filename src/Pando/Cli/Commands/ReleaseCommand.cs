using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Ecosystems.Common;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Engine.Workspaces;
using Pando.Features.Releases;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Reporting;
using Pando.Reporting.Runs;

namespace Pando.Cli.Commands;

internal static class ReleaseCommand
{
    private static readonly Argument<string?> Set = new("SET")
    {
        Description = "One of the sets under releases.sets. With none, they are listed.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Option<string?> Version = Flag.One(
        "--release-version",
        "VERSION",
        "The version, in place of releases.version."
    );
    private static readonly Option<string?> Out = Flag.One(
        "--out",
        "DIR",
        "Where the bundle and its archive go. Default: dist in the workspace."
    );

    public static Verb Define() =>
        new(
            new Command(
                "release",
                "Build a named set of projects into one versioned bundle. Nothing is pushed anywhere."
            )
            {
                Set,
            }.With([Version, Out, .. SelectionFlags.All, .. RunFlags.All]),
            Run
        );

    private static int Run(Session session)
    {
        var (sets, version) = (
            ReleaseSet.All(session.Settings),
            ReleaseSet.Version(session.Settings, session.Flags.GetValue(Version))
        );
        if (session.Flags.GetValue(Set) is not { } name)
        {
            var chosen = Chosen(session, sets);
            if (chosen.Count == 0)
            {
                session.SayEmpty(
                    sets.Count == 0
                        ? "There are no sets. Name them under releases.sets in the config."
                        : $"No set is {(session.Criteria.ByStatus ? "affected" : "selected")}."
                );
            }
            new ReleaseReport(session.Screen, session.Workspace).List(chosen, version, session.WantsJson);
            return 0;
        }

        var set = sets.Find(set => set.Name == name)
            ?? throw new UsageException(
                $"there is no set '{name}' under releases.sets.{Suggestions.Suggest(name, sets.Select(set => set.Name))}"
            );
        if (session.Criteria.Partition.Count > 1)
            throw new UsageException("a release is one bundle, and cannot be split. Leave out --partitions.");
        if (version is null)
        {
            throw new UsageException(
                "the release has no version. Set releases.version in the config, or give --release-version."
            );
        }
        using var releasing = session.Afresh(overlay: set.Overlay(version), variables: set.Variables(version));
        return Release(releasing, set, version);
    }

    /// <summary>The sets that have a selected project, or with <c>--affected</c> a changed file of their own.</summary>
    private static List<ReleaseSet> Chosen(Session session, List<ReleaseSet> sets)
    {
        var selected = session.Criteria.IsEverything ? null : session.Select().ToHashSet();
        return sets.FindAll(set =>
            selected is null
            || set.Projects(session.Workspace)
                .Exists(project => selected.Contains(project) || (project.IsAbsent && session.Criteria.ByStatus))
            || (session.Criteria.ByStatus && set.HasChanged(session.Impact))
        );
    }

    private static int Release(Session session, ReleaseSet set, string version)
    {
        var running = new RunDriver(session);
        new EarlyRestore(session, keepsLockfiles: true).For(_ =>
            set.Projects(session.Workspace).Select(project => new TaskReference(project, BundleAction.Name))
        );
        var workspace = session.Workspace;
        var (tasks, terms) = set.Resolve(workspace, version);
        var bundle = new Bundle(
            workspace,
            set,
            version,
            session.Flags.GetValue(Out) is { } given
                ? Path.GetFullPath(given == "" ? "." : given)
                : Path.Join(session.Folder, "dist")
        );
        var plan = new Planner(workspace, running.Options([]) with { Release = terms, KeepsLockfiles = true }).Plan(
            Chosen(session, [set]).Count == 0 ? [] : tasks
        );
        bundle.Check(plan);
        if (
            plan.Count > 0
            && session.Criteria is { IsEverything: false, ByStatus: false }
            && tasks.Select(task => task.Project).Except(session.Select()).Select(project => project.Name).ToList()
                is [_, ..] unselected
        )
        {
            session.Notices.Warn($"a set is released whole, and so with {Phrases.Few(unselected)} too.");
        }

        // Two releases in one checkout would fill the same folders.
        using var turn = running.IsDry
            ? null
            : FileLock.Take(
                "the lock of this checkout's releases",
                () => session.Checkout.State.PathOf("release-lock"),
                session.Notices,
                () => session.Notices.Progress("waiting for another release in this checkout")
            );
        var report = new ReleaseReport(session.Screen, workspace);
        void Ended(RunResult result)
        {
            if (
                plan.Count > 0
                && result.ExitCode == 0
                && !result.Tasks.Any(run =>
                    run.HasFailed || (run.Status != RunStatus.Ok && tasks.Contains(run.Task.Source))
                )
            )
            {
                bundle.Write(tasks);
            }
            else if (plan.Count > 0)
            {
                session.Notices.Error(
                    $"{set.Name} is not released, since not all its tasks passed. Any earlier bundle is as it was."
                );
            }
        }

        var exitCode = running.Run(
            plan,
            running.Report,
            $"no project of {set.Name} is selected",
            Ended,
            (json, result) => RunJson.Write(json, result, () => report.WriteMembers(json, bundle))
        );
        if (!session.WantsJson && plan.Count > 0)
            report.Show(bundle, running.IsDry);
        return exitCode == 0 && plan.Count > 0 && !running.IsDry && bundle.FileCount is null ? 1 : exitCode;
    }
}
