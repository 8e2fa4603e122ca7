using Pando.Running;

namespace Pando.Reporting;

/// <summary>What is printed once a run is over, or in place of one.</summary>
internal sealed class RunReport(Screen screen, TaskLines lines)
{
    /// <summary>The output of each failed task again, and then the counts.</summary>
    public void Summarize(RunResult result, TimeSpan elapsed, bool followsOutput)
    {
        var (colours, runs) = (screen.Colours, result.Tasks);
        var failed = runs.Where(run => run.Status is RunStatus.Error or RunStatus.Warn).ToList();
        if (followsOutput && failed.Count > 0)
            screen.WriteLines(["", colours.Red($"── {Words.Count(failed.Count, "failure")} ──")]);
        foreach (var run in failed)
        {
            screen.WriteLine(lines.Heading(run));
            run.Output.CopyTo(screen.Write);
            screen.WriteLine(lines.Verdict(run));
        }

        string Part(string words, Func<TaskRun, bool> which, Func<string, string> paint, bool always = true) =>
            runs.Count(which) is > 0 and var count ? paint($"{count} {words}") : always ? $"0 {words}" : "";
        string[] parts =
        [
            Part("passed", run => run.Status == RunStatus.Ok && !run.IsHit, colours.Green),
            Part("cached", run => run.IsHit, colours.Green),
            Part("failed", run => run.Status == RunStatus.Error, colours.Red),
            Part("allowed to fail", run => run.Status == RunStatus.Warn, colours.Yellow, always: false),
            Part("cancelled", run => run.Status == RunStatus.Cancelled, colours.Yellow, always: false),
            Part("skipped", run => run.Status == RunStatus.Skip, colours.Yellow),
        ];
        var saved = new TimeSpan(runs.Sum(run => run.Saved.Ticks));
        var summary = $"{colours.Bold(Words.Count(runs.Count, "task"))}: {string.Join(", ", parts.Where(part => part != ""))} in {Words.Time(elapsed)}"
            + (runs.Any(run => run.IsHit) ? colours.Dim($" (the cache saved {Words.Time(saved)})") : "")
            + (result.WasInterrupted ? colours.Yellow(", interrupted") : "");
        screen.WriteLines(followsOutput || failed.Count > 0 ? ["", summary] : [summary]);
    }

    public void ShowPrediction(RunResult result)
    {
        var table = new Table("", "TASK", "CACHE", "COMMAND");
        foreach (var (index, run) in result.Tasks.Index())
        {
            table.Add($"{index + 1}", lines.Name(run), run.IsHit ? screen.Colours.Green("hit") : Words.Keyword(run.Cache),
                run.Status == RunStatus.Skip ? Palette.Printable($"skipped: {run.Reason}") : lines.Command(run));
        }

        screen.WriteLines([.. table.Lines(screen.Colours), "", $"{Words.Count(result.Tasks.Count, "task")}, {result.Tasks.Count(run => run.IsHit)} from the cache. Nothing was run."]);
    }
}
