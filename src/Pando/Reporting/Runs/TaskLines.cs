using Pando.Engine.Caching;
using Pando.Engine.Changes;
using Pando.Engine.Running;
using Pando.Platform;
using Pando.Platform.Processes;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Runs;

/// <summary>The lines that pando prints about a task.</summary>
/// <param name="colours">The palette of standard output.</param>
/// <param name="impact">Which projects are modified or affected. Null if that is not to be shown.</param>
internal sealed class TaskLines(Palette colours, ChangeImpact? impact)
{
    public Palette Colours => colours;

    public string FormatName(TaskRun run) =>
        colours.Bold(Palette.MakePrintable(run.Task.Label.Text)) + FormatProjectStatus(run);

    /// <summary>The mark of its project's status after a space, or nothing.</summary>
    public string FormatProjectStatus(TaskRun run)
    {
        var project = run.Task.Project;
        return impact is null || project.IsWorkspace ? "" : " " + colours.Mark(impact.GetStatus(project));
    }

    public string FormatCommand(TaskRun run) => colours.Dim(Palette.MakePrintable(Shell.FormatCommand(run.Task.Argv)));

    /// <summary>The line above the task's output.</summary>
    public string FormatHeading(TaskRun run) =>
        $"{colours.Cyan("▶")} {FormatName(run)}  {FormatCommand(run)}".TrimEnd();

    /// <summary>The line below the task's output.</summary>
    public string FormatResult(TaskRun run) => $"{FormatMark(run)} {FormatName(run)}  {FormatOutcome(run)}";

    public string FormatMark(TaskRun run) =>
        run.Status switch
        {
            RunStatus.Ok => colours.PassMark,
            RunStatus.Error => colours.FailMark,
            RunStatus.Warn => colours.WarningMark,
            _ => colours.SkipMark,
        };

    /// <summary>How the task ended, such as <c>cached, saved 2 s</c>.</summary>
    public string FormatOutcome(TaskRun run) =>
        run.Status switch
        {
            RunStatus.Ok => colours.Dim(run.IsHit ? DescribeHit(run) : FormatDuration(run)),
            RunStatus.Error => FormatError(run),
            RunStatus.Warn => colours.Yellow($"{DescribeFailure(run)}, which is allowed"),
            RunStatus.Planned => colours.Dim(run.IsHit ? "would be a hit" : "would run"),
            RunStatus.Skip => colours.Dim($"skipped: {Palette.MakePrintable(run.Reason ?? "")}"),
            _ => colours.Dim($"cancelled: {Palette.MakePrintable(run.Reason ?? "")}"),
        };

    private static string FormatDuration(TaskRun run) => Phrases.FormatDuration(run.Duration ?? TimeSpan.Zero);

    private static string DescribeFailure(TaskRun run) => run.Reason ?? $"failed with exit code {run.ExitCode}";

    private static string DescribeHit(TaskRun run)
    {
        var source = run.Cache == CacheStatus.Remote ? "cached remotely" : "cached";
        return $"{source}, saved {Phrases.FormatDuration(run.TimeSaved)}";
    }

    private string FormatError(TaskRun run)
    {
        var failure = colours.Red(DescribeFailure(run));
        // A reason, such as a timeout, stands alone. An exit code or a failure for warnings gets the time too.
        if (run.Reason is not null && !run.HasOnlyWarnings)
            return failure;
        return failure + " " + colours.Dim(run.IsHit ? "(cached)" : $"after {FormatDuration(run)}");
    }
}
