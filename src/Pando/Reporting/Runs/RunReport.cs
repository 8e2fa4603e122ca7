using Pando.Engine.Caching;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Runs;

/// <summary>
/// Prints a run of tasks: their output while it goes on, the failures and counts once it is over, or the table of a dry
/// run.
/// </summary>
/// <param name="screen">Where to print.</param>
/// <param name="lines">Formats the lines above and below each task's output.</param>
/// <param name="style"><c>grouped</c>, <c>prefixed</c> or <c>errors</c>, if one was chosen.</param>
/// <param name="showsSkipped">Whether a skipped task gets a line.</param>
internal class RunReport(Screen screen, TaskLines lines, string? style, bool showsSkipped)
{
    protected Screen Screen => screen;

    protected TaskLines Lines => lines;

    protected bool ShowsSkipped => showsSkipped;

    /// <summary>Whether tasks print as they run. In the <c>errors</c> style, only the summary prints output.</summary>
    private bool PrintsWhileRunning => style != "errors";

    /// <summary>
    /// The listener that prints the tasks as they run. Null for the <c>errors</c> style, which is silent.
    /// </summary>
    public IRunListener? CreateListener(IReadOnlyList<PlannedTask> plan)
    {
        // Behind a task that never ends, grouped output would wait for ever.
        var defaultStyle = plan.Any(task => task.Definition.IsPersistent) ? "prefixed" : "grouped";
        return (style ?? defaultStyle) switch
        {
            "errors" => null,
            "prefixed" => new FilteredListener(new PrefixedOutput(screen, lines), showsSkipped),
            _ => CreateGroupedListener(plan),
        };
    }

    /// <summary>Prints the output of each failed task again, and then the counts.</summary>
    public virtual void Summarize(RunResult result, TimeSpan elapsed)
    {
        var hadFailures = RepeatFailures(result.Tasks);
        var followsOutput = hadFailures || PrintsWhileRunning;
        var counts = FormatCounts(result.Tasks, "task", elapsed, result.WasInterrupted);
        screen.WriteLines(followsOutput ? ["", counts] : [counts]);
    }

    public virtual string FormatMarkdown(string title, RunResult result) =>
        RunMarkdown.Format(title, "Task", result.Tasks);

    /// <summary>Prints the table of <c>--dry-run</c>.</summary>
    public void ShowPrediction(RunResult result)
    {
        var table = new Table("", "TASK", "CACHE", "COMMAND");
        var shown = result.Tasks.Where(run => showsSkipped || run.Status != RunStatus.Skip).ToList();
        foreach (var (index, run) in shown.Index())
        {
            var isSkipped = run.Status == RunStatus.Skip;
            var command = isSkipped ? Palette.MakePrintable($"skipped: {run.Reason}") : lines.FormatCommand(run);
            table.Add($"{index + 1}", lines.FormatName(run), FormatCacheStatus(run), command);
        }

        var hits = shown.Count(run => run.IsHit);
        var counts = $"{Phrases.FormatCount(shown.Count, "task")}, {hits:N0} from the cache. Nothing was run.";
        screen.WriteLines([.. table.Format(screen.Colours), "", counts]);
    }

    protected virtual IRunListener CreateGroupedListener(IReadOnlyList<PlannedTask> plan) =>
        new FilteredListener(new GroupedOutput(screen, lines), showsSkipped);

    /// <summary>Prints the output of each failed task. Returns whether there were any.</summary>
    protected bool RepeatFailures(IEnumerable<TaskRun> runs)
    {
        var failed = runs.Where(run => run.HasFailed).ToList();

        // The banner separates the repeats from the output above them.
        if (PrintsWhileRunning && failed.Count > 0)
            screen.WriteLines(["", screen.Colours.Red($"── {Phrases.FormatCount(failed.Count, "failure")} ──")]);
        foreach (var run in failed)
        {
            screen.WriteLine(lines.FormatHeading(run));
            run.Output.CopyTo(screen.Write);
            screen.WriteLine(lines.FormatResult(run));
        }

        return failed.Count > 0;
    }

    protected string FormatCounts(IReadOnlyList<TaskRun> runs, string noun, TimeSpan elapsed, bool wasInterrupted)
    {
        var colours = screen.Colours;
        var parts = new List<string>();
        void AddCount(int count, string words, Func<string, string> paint, bool showsZero)
        {
            if (count > 0)
                parts.Add(paint($"{count:N0} {words}"));
            else if (showsZero)
                parts.Add($"0 {words}");
        }

        int Count(RunStatus status) => runs.Count(run => run.Status == status);

        var cached = runs.Count(run => run.Status == RunStatus.Ok && run.IsHit);
        AddCount(Count(RunStatus.Ok) - cached, "passed", colours.Green, showsZero: true);
        AddCount(cached, "cached", colours.Green, showsZero: true);
        AddCount(Count(RunStatus.Error), "failed", colours.Red, showsZero: true);
        AddCount(Count(RunStatus.Warn), "allowed to fail", colours.Yellow, showsZero: false);
        AddCount(Count(RunStatus.Cancelled), "cancelled", colours.Yellow, showsZero: false);
        AddCount(Count(RunStatus.Skip), showsSkipped ? "skipped" : "not run", colours.Yellow, showsZero: showsSkipped);

        var total = colours.Bold(Phrases.FormatCount(runs.Count, noun));
        var line = $"{total}: {string.Join(", ", parts)} in {Phrases.FormatDuration(elapsed)}";
        if (runs.Any(run => run.IsHit))
        {
            var saved = new TimeSpan(runs.Sum(run => run.TimeSaved.Ticks));
            line += colours.Dim($" (the cache saved {Phrases.FormatDuration(saved)})");
        }

        return wasInterrupted ? line + colours.Yellow(", interrupted") : line;
    }

    private string FormatCacheStatus(TaskRun run)
    {
        if (!run.IsHit)
            return Phrases.ToKeyword(run.Cache);
        return screen.Colours.Green(run.Cache == CacheStatus.Remote ? "remote hit" : "hit");
    }
}
