using System.Text.Json;
using Pando.Cli.Flags;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Engine.Selection;
using Pando.Engine.Workspaces;
using Pando.Features.Coverage;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Reporting;

namespace Pando.Cli.Commands;

/// <summary>
/// Fills a coverage summary for <see cref="CoverageCommand"/>, from test runs or from existing reports.
/// </summary>
/// <param name="session">The command's session.</param>
/// <param name="projects">The projects whose code is measured.</param>
internal sealed class CoverageCollector(Session session, List<Project> projects)
{
    private readonly CoverageReader _reader = new(session.Workspace);
    private readonly WorkspaceRoot _root = session.Checkout.Root;

    public CoverageSummary Summary { get; } = new(session.Workspace, projects);

    /// <summary>Adds existing reports to the summary, for <c>--reports</c>.</summary>
    /// <param name="patterns">Files, folders or globs, from the current folder.</param>
    /// <param name="except">Full paths to leave out: the files that this command writes.</param>
    public void ReadReports(string[] patterns, string?[] except)
    {
        foreach (var file in patterns.SelectMany(FindReports).Distinct())
        {
            var fullPath = _root.ToAbsolute(file);
            if (!except.Contains(fullPath, PathCase.Comparer))
                Summary.Add(_reader.Read(fullPath, file.Parent));
        }
    }

    /// <summary>Runs the tests with coverage, and adds the reports of those that pass to the summary.</summary>
    /// <returns>The exit code of the run.</returns>
    public int RunTests(RunDriver driver)
    {
        var tasks = FindCoverageTasks();
        var plan = new Planner(session.Workspace, driver.CreatePlanOptions(session.TrailingArguments)).Plan(tasks);

        void Collect(RunResult result)
        {
            var testRuns = result.Tasks.Where(run => tasks.Contains(run.Task.Source)).ToList();
            foreach (var run in testRuns.Where(run => run.Status == RunStatus.Ok))
                ReadReportsOfRun(run);

            // Under --json no report prints the failures, and the JSON has only the coverage.
            if (session.WantsJson)
                driver.ReportFailures(result);
            WarnIfIncomplete(testRuns);
        }

        return driver.Run(
            plan,
            driver.CreateReport(),
            whyEmpty: "no selected project has tests",
            afterRun: Collect,
            writeJson: driver.IsDryRun ? null : WriteJson
        );
    }

    private List<WorkspacePath> FindReports(string pattern)
    {
        var path = _root.ToRelative(FlagValues.GetFullPath(pattern.Replace('\\', '/')));
        var globs = GlobSet.Parse(WorkspacePath.Root, [path.ToString()]);
        var files = GlobSet.Find(_root, [globs], folder => folder.Name is "node_modules");

        // A folder holds other files beside the reports.
        if (Directory.Exists(_root.ToAbsolute(path)))
            files.RemoveAll(file => !CoverageReader.LooksLikeReport(_root.ToAbsolute(file)));

        if (files.Count == 0)
            throw new UsageException($"no report matches {pattern}. The pattern starts at the current folder.");
        return [.. files.Order()];
    }

    /// <summary>Test projects that depend on a measured one run too, unless a flag excludes them.</summary>
    private List<ProjectTask> FindCoverageTasks()
    {
        var dependents = projects.SelectMany(project => project.Dependents);
        var testProjects = dependents.Where(project => project.Discovered.IsTestProject);
        var notExcluded = session.Filter.Select(
            new SelectionCriteria { Excluded = session.Criteria.Excluded, ExcludedTags = session.Criteria.ExcludedTags }
        );
        var toTest = projects.Union(testProjects).Intersect(notExcluded);
        return
        [
            .. toTest
                .Select(project => CoverageAction.FindOrCreateTask(session.Workspace, _reader, project))
                .OfType<ProjectTask>(),
        ];
    }

    private void ReadReportsOfRun(TaskRun run)
    {
        // pando's own coverage action has made the paths in its report start at the workspace.
        var isBuiltIn = run.Task.Definition.Action is CoverageAction;
        var baseFolder = isBuiltIn ? WorkspacePath.Root : _root.ToRelative(run.Task.Call.Folder);
        foreach (var file in CoverageAction.FindReports(run.Task.Source, _root, run.StartedAt!.Value))
            Summary.Add(_reader.Read(file, baseFolder));
    }

    private void WarnIfIncomplete(List<TaskRun> testRuns)
    {
        // A test that was skipped harmlessly, so that its dependents could still run, is not a failure.
        var failed = testRuns.Where(run =>
            run.Status != RunStatus.Ok && run.SkipReason is not { BlocksDependents: false }
        );
        var names = failed.Select(run => run.Task.Project.Name).ToList();
        if (names.Count == 0)
            return;

        session.Notices.Warn(
            $"the figures are incomplete: they lack all that the tests of {Phrases.FormatList(names)} cover, "
                + "since those did not pass."
        );
    }

    private void WriteJson(Utf8JsonWriter json, RunResult _) => CoverageReport.WriteJson(json, Summary.CreateRows());
}
