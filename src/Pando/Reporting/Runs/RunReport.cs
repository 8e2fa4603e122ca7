using Pando.Engine.Caching;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Runs;

/// <summary>What is printed while a run goes on, once it is over, or in place of one.</summary>
/// <param name="screen">Where to print.</param>
/// <param name="lines">The lines about each task.</param>
/// <param name="style"><c>grouped</c>, <c>prefixed</c> or <c>errors</c>, if one was chosen.</param>
/// <param name="showsSkipped">Whether a skipped task gets a line.</param>
internal class RunReport(Screen screen, TaskLines lines, string? style, bool showsSkipped)
{
    protected Screen Screen => screen;

    protected TaskLines Lines => lines;

    protected bool ShowsSkipped => showsSkipped;

    /// <summary>Null if nothing is printed before the failures. Under a task that never ends, grouped output would wait for ever.</summary>
    public IRunListener? Listener(IReadOnlyList<PlannedTask> plan) =>
        (style ?? (plan.Any(task => task.Definition.IsPersistent) ? "prefixed" : "grouped")) switch
        {
            "errors" => null,
            "prefixed" => new FilteredListener(new PrefixedOutput(screen, lines), showsSkipped),
            _ => Grouped(plan),
        };

    /// <summary>The output of each failed task again, and then the counts.</summary>
    public virtual void Summarize(RunResult result, TimeSpan elapsed)
    {
        var isAfterOutput = RepeatFailures(result.Tasks) || style != "errors";
        var counts = Counts(result.Tasks, "task", elapsed, result.WasInterrupted);
        screen.WriteLines(isAfterOutput ? ["", counts] : [counts]);
    }

    public virtual string Markdown(string title, RunResult result) => RunMarkdown.Of(title, "Task", result.Tasks);

    public void ShowPrediction(RunResult result)
    {
        var table = new Table("", "TASK", "CACHE", "COMMAND");
        var shown = result.Tasks.Where(run => showsSkipped || run.Status != RunStatus.Skip).ToList();
        foreach (var (index, run) in shown.Index())
        {
            table.Add(
                $"{index + 1}",
                lines.Name(run),
                run.IsHit
                    ? screen.Colours.Green(run.Cache == CacheStatus.Remote ? "remote hit" : "hit")
                    : Phrases.Keyword(run.Cache),
                run.Status == RunStatus.Skip ? Palette.Printable($"skipped: {run.Reason}") : lines.Command(run)
            );
        }

        screen.WriteLines([
            .. table.Lines(screen.Colours),
            "",
            $"{Phrases.Count(shown.Count, "task")}, {shown.Count(run => run.IsHit):N0} from the cache. Nothing was run.",
        ]);
    }

    protected virtual IRunListener Grouped(IReadOnlyList<PlannedTask> plan) =>
        new FilteredListener(new GroupedOutput(screen, lines), showsSkipped);

    /// <summary>Returns whether there were any.</summary>
    protected bool RepeatFailures(IEnumerable<TaskRun> runs)
    {
        var failed = runs.Where(run => run.HasFailed).ToList();
        if (style != "errors" && failed.Count > 0)
            screen.WriteLines(["", screen.Colours.Red($"── {Phrases.Count(failed.Count, "failure")} ──")]);
        foreach (var run in failed)
        {
            screen.WriteLine(lines.Heading(run));
            run.Output.CopyTo(screen.Write);
            screen.WriteLine(lines.Verdict(run));
        }

        return failed.Count > 0;
    }

    protected string Counts(IReadOnlyList<TaskRun> runs, string noun, TimeSpan elapsed, bool wasInterrupted)
    {
        var colours = screen.Colours;
        string Part(string words, Func<TaskRun, bool> which, Func<string, string> paint, bool always = true) =>
            runs.Count(which) is > 0 and var count ? paint($"{count:N0} {words}")
            : always ? $"0 {words}"
            : "";
        string[] parts =
        [
            Part("passed", run => run.Status == RunStatus.Ok && !run.IsHit, colours.Green),
            Part("cached", run => run.Status == RunStatus.Ok && run.IsHit, colours.Green),
            Part("failed", run => run.Status == RunStatus.Error, colours.Red),
            Part("allowed to fail", run => run.Status == RunStatus.Warn, colours.Yellow, always: false),
            Part("cancelled", run => run.Status == RunStatus.Cancelled, colours.Yellow, always: false),
            Part(
                showsSkipped ? "skipped" : "not run",
                run => run.Status == RunStatus.Skip,
                colours.Yellow,
                always: showsSkipped
            ),
        ];
        var saved = new TimeSpan(runs.Sum(run => run.Saved.Ticks));
        return $"{colours.Bold(Phrases.Count(runs.Count, noun))}: {string.Join(", ", parts.Where(part => part != ""))} in {Phrases.Time(elapsed)}"
            + (runs.Any(run => run.IsHit) ? colours.Dim($" (the cache saved {Phrases.Time(saved)})") : "")
            + (wasInterrupted ? colours.Yellow(", interrupted") : "");
    }
}
