using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Reporting.Runs;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>
/// What <c>check</c> prints: each tool's output in its order, the failures again, and then a line for each check and
/// project.
/// </summary>
internal sealed class CheckReport(Screen screen, TaskLines lines, string? style, bool showsSkipped)
    : RunReport(screen, lines, style, showsSkipped)
{
    private const int MaxNamedProjects = 4;

    /// <summary>Tells a check from a task that runs only because one needs it.</summary>
    public required Func<PlannedTask, bool> IsCheck { get; init; }

    /// <summary>Null outside GitHub Actions.</summary>
    public GitHubOutput? GitHub { get; init; }

    /// <summary>What to say below the counts of a run under <c>--failed</c>. Leave it empty for any other.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];

    /// <summary>Whether <c>--failed</c> limited the run to what had not passed. Only such a run has remarks.</summary>
    private bool IsPartialRun => Remarks.Count > 0;

    /// <summary>The runs that get a line, in the order of their output.</summary>
    public List<TaskRun> GetShownRuns(RunResult result) =>
        result
            .Tasks.Where(IsShown)
            .OrderBy(run => run.Task.Phase)
            .ThenBy(run => run.Task.Label.Task, StringComparer.Ordinal)
            .ThenBy(run => run.Task.Label.Project, StringComparer.Ordinal)
            .ToList();

    public override string FormatMarkdown(string title, RunResult result)
    {
        var fullTitle = IsPartialRun ? $"{title} --failed (partial)" : title;
        return RunMarkdown.Format(fullTitle, noun: "Check", GetShownRuns(result));
    }

    public override void Summarize(RunResult result, TimeSpan elapsed)
    {
        var runs = GetShownRuns(result);
        RepeatFailures(runs);

        var table = new Table();
        foreach (var group in runs.OrderBy(GetRank).GroupBy(GetRowKey))
            AddRow(table, [.. group]);

        var checks = result.Tasks.Where(run => IsCheck(run.Task));
        var counts = FormatCounts([.. runs.Union(checks)], "check", elapsed, result.WasInterrupted);
        Screen.WriteLines(["", .. table.Format(Screen.Colours), "", counts, .. Remarks.Select(Screen.Colours.Yellow)]);
    }

    protected override IRunListener CreateGroupedListener(IReadOnlyList<PlannedTask> plan) =>
        new OrderedOutput(Screen, Lines, plan, IsCompilation, GitHub);

    /// <summary>Skipped checks come first. Failures come last, where the eye is.</summary>
    private static int GetRank(TaskRun run)
    {
        if (run.HasFailed)
            return 2;
        return run.Status == RunStatus.Skip ? 0 : 1;
    }

    /// <summary>
    /// A check that is skipped for the same reason in several projects gets one row for all. Any other run is its own
    /// key, and so has a row to itself.
    /// </summary>
    private static object GetRowKey(TaskRun run) =>
        run.Status == RunStatus.Skip ? $"{run.Task.Label.Task} {run.Reason}" : run;

    /// <summary>A task that only ran because a check needed it is worth a line only if it did not end well.</summary>
    private bool IsShown(TaskRun run)
    {
        if (IsCheck(run.Task))
            return ShowsSkipped || run.Status != RunStatus.Skip;
        return run.HasFailed || run.Status == RunStatus.Cancelled;
    }

    private bool IsCompilation(PlannedTask task) =>
        IsCheck(task) ? task.Label.Task == CheckNames.Compiler : task.Label.Task == "build";

    private void AddRow(Table table, List<TaskRun> runs)
    {
        var first = runs[0];
        var check = $"{Lines.FormatMark(first)} {Screen.Colours.Bold(Palette.MakePrintable(first.Task.Label.Task))}";
        var projects = Phrases.FormatList(runs.ConvertAll(FormatProject), MaxNamedProjects);
        var outcome = Lines.FormatOutcome(first);
        if (runs.Count == 1)
        {
            table.Add(check, projects, outcome);
        }
        else
        {
            table.Add(
                check,
                Phrases.FormatCount(runs.Count, "project"),
                outcome + Screen.Colours.Dim($" ({projects})")
            );
        }
    }

    private string FormatProject(TaskRun run) =>
        Palette.MakePrintable(run.Task.Label.Project ?? TaskId.WorkspaceName) + Lines.FormatProjectStatus(run);
}
