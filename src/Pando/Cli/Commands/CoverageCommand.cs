using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Engine.Workspaces;
using Pando.Features.Coverage;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Reporting;

namespace Pando.Cli.Commands;

internal static class CoverageCommand
{
    private static readonly Option<string[]> Existing = new("--reports")
    {
        Description = "Read these reports, and run nothing: Cobertura, LCOV, Mix's cover data or Go's profiles.",
        HelpName = "GLOB",
        Arity = ArgumentArity.OneOrMore,
        AllowMultipleArgumentsPerToken = true,
    };

    private static readonly Option<string?> Lcov = Flag.One("--lcov", "FILE", "Write the merged result as LCOV.");
    private static readonly Option<string?> Cobertura = Flag.One(
        "--cobertura",
        "FILE",
        "Write the merged result as Cobertura."
    );

    public static Verb Define() =>
        new(
            new Command("coverage", "Run the tests with coverage, merge the reports, and enforce thresholds.").With([
                Existing,
                Lcov,
                Cobertura,
                .. SelectionFlags.All,
                .. RunFlags.All,
            ]),
            Run,
            TakesRest: true
        );

    private static int Run(Session session)
    {
        var (lcov, cobertura, running) = (
            OutputFileFlag.Of(session.Flags, Lcov),
            OutputFileFlag.Of(session.Flags, Cobertura),
            new RunDriver(session)
        );
        if (session.Flags.All(Existing).Length == 0)
            new EarlyRestore(session).For(criteria => TestsNear(session.Filter.Select(criteria)));

        var (workspace, selected, root) = (session.Workspace, session.Select(), session.Checkout.Root);

        var judged = WithTested(selected);
        var (reports, tally, exitCode) = (new CoverageReader(workspace), new CoverageSummary(workspace, judged), 0);
        if (session.Flags.All(Existing) is [_, ..] patterns)
        {
            if (
                new Option[] { RunFlags.DryRun, RunFlags.Export, RunFlags.Summary, RunFlags.Trace }.FirstOrDefault(
                    flag => session.Flags.GetResult(flag) is { Implicit: false }
                ) is
                { } idle
            )
            {
                throw new UsageException($"--reports runs nothing, so {idle.Name} has nothing to do. Leave one out.");
            }
            foreach (
                var file in patterns
                    .SelectMany(pattern => Matching(root, pattern))
                    .Distinct()
                    .Where(file => root.Absolute(file) != lcov?.File && root.Absolute(file) != cobertura?.File)
            )
            {
                tally.Add(reports.Read(root.Absolute(file), file.Parent));
            }
            if (session.WantsJson)
                session.Screen.WriteJson(json => CoverageReport.WriteJson(json, tally.Rows()));
        }
        else
        {
            var tested = judged
                .Union(
                    judged.SelectMany(project => project.Dependents).Where(project => project.Discovered.IsOnlyTests)
                )
                .Intersect(
                    session.Filter.Select(
                        new() { Excluded = session.Criteria.Excluded, ExcludedTags = session.Criteria.ExcludedTags }
                    )
                );
            exitCode = Measure(
                session,
                running,
                [.. tested.Select(project => CoverageAction.Of(workspace, reports, project)).OfType<ProjectTask>()],
                reports,
                tally
            );
            if (running.IsDry || exitCode == RunResult.Interrupted)
                return exitCode;
        }

        lcov?.WriteText(tally.Hits.ToLcov());
        cobertura?.WriteText(tally.Hits.ToCobertura(root.Folder, file => tally.OwnerOf(file)!.Name));
        var rows = tally.Rows();
        if (!session.WantsJson)
        {
            session.Screen.WriteLines(
                rows.Count == 1
                    ? ["No selected project has code to cover."]
                    :
                    [
                        .. session.Flags.All(Existing).Length == 0 ? [""] : Array.Empty<string>(),
                        .. CoverageReport.Lines(rows, session.Screen.Colours),
                    ]
            );
        }
        return exitCode == 0 && rows.Exists(row => row.Status == CoverageStatus.Error) ? 1 : exitCode;
    }

    /// <summary>Where tests are projects of their own, a project and its tests go together, whichever is selected.</summary>
    private static List<Project> WithTested(List<Project> selected) =>
        [
            .. selected.Union(
                selected.Where(project => project.Discovered.IsOnlyTests).SelectMany(project => project.Dependencies)
            ),
        ];

    /// <summary>Any dependent of a project, or of one that it tests, may turn out to hold its tests.</summary>
    private static IEnumerable<TaskReference> TestsNear(List<Project> selected)
    {
        var judged = WithTested(selected);
        return judged
            .Union(judged.SelectMany(project => project.Dependents))
            .Select(project => new TaskReference(project, "test"));
    }

    private static List<WorkspacePath> Matching(WorkspaceRoot root, string pattern)
    {
        var written = root.Relative(Path.GetFullPath(pattern == "" ? "." : pattern.Replace('\\', '/')));
        var files = GlobSet.Find(root, [GlobSet.Parse(WorkspacePath.Root, [written.ToString()])], folder =>
            folder.Name is "node_modules"
        );
        files.RemoveAll(file =>
            Directory.Exists(root.Absolute(written)) && !CoverageReader.IsLikely(root.Absolute(file))
        );
        return files.Count > 0
            ? [.. files.Order()]
            : throw new UsageException($"no report matches {pattern}. The pattern starts at the current folder.");
    }

    private static int Measure(
        Session session,
        RunDriver running,
        List<ProjectTask> tasks,
        CoverageReader reports,
        CoverageSummary tally
    )
    {
        void Ended(RunResult result)
        {
            foreach (
                var run in result.Tasks.Where(run => run.Status == RunStatus.Ok && tasks.Contains(run.Task.Source))
            )
            {
                foreach (
                    var file in CoverageAction.ReportsOf(run.Task.Source, session.Checkout.Root, run.StartedAt!.Value)
                )
                {
                    tally.Add(
                        reports.Read(
                            file,
                            run.Task.Definition.Action is CoverageAction
                                ? WorkspacePath.Root
                                : session.Checkout.Root.Relative(run.Task.Call.Folder)
                        )
                    );
                }
            }

            if (session.WantsJson)
                running.SayFailures(result);
            if (
                result
                    .Tasks.Where(run =>
                        tasks.Contains(run.Task.Source)
                        && run.Status != RunStatus.Ok
                        && run.SkipReason is not { HoldsBack: false }
                    )
                    .Select(run => run.Task.Project.Name)
                    .ToList()
                is [_, ..] failed
            )
            {
                session.Notices.Warn(
                    $"the figures are incomplete: they lack all that the tests of {Phrases.Few(failed)} cover, since those did not pass."
                );
            }
        }

        var plan = new Planner(session.Workspace, running.Options(session.Rest)).Plan(tasks);
        return running.Run(
            plan,
            running.Report,
            "no selected project has tests",
            Ended,
            running.IsDry ? null : (json, _) => CoverageReport.WriteJson(json, tally.Rows())
        );
    }
}
