using Pando.Engine.Caching;
using Pando.Engine.Changes;
using Pando.Engine.Running;
using Pando.Platform;
using Pando.Platform.Processes;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Runs;

/// <summary>The lines that pando prints about a task.</summary>
/// <param name="colours">For standard output.</param>
/// <param name="impact">Marks each project's status, where that was asked for.</param>
internal sealed class TaskLines(Palette colours, ChangeImpact? impact)
{
    public Palette Colours => colours;

    public string Name(TaskRun run) => colours.Bold(Palette.Printable(run.Task.Label.Text)) + Status(run);

    /// <summary>The mark of its project's status, after a space.</summary>
    public string Status(TaskRun run) =>
        impact is null || run.Task.Project.IsWorkspace ? "" : " " + colours.Mark(impact.StatusOf(run.Task.Project));

    public string Command(TaskRun run) => colours.Dim(Palette.Printable(Shell.Show(run.Task.Argv)));

    /// <summary>Goes above the task's output.</summary>
    public string Heading(TaskRun run) => $"{colours.Cyan("▶")} {Name(run)}  {Command(run)}".TrimEnd();

    /// <summary>Goes below it.</summary>
    public string Verdict(TaskRun run) => $"{Mark(run)} {Name(run)}  {Ending(run)}";

    public string Mark(TaskRun run) =>
        run.Status switch
        {
            RunStatus.Ok => colours.Green("✓"),
            RunStatus.Error => colours.Red("✗"),
            RunStatus.Warn => colours.Yellow("!"),
            _ => colours.Dim("-"),
        };

    public string Ending(TaskRun run)
    {
        var (time, failure) = (
            Phrases.Time(run.Duration ?? TimeSpan.Zero),
            run.Reason ?? $"failed with exit code {run.ExitCode}"
        );
        return run.Status switch
        {
            RunStatus.Ok => colours.Dim(
                run.IsHit
                    ? $"cached{(run.Cache == CacheStatus.Remote ? " remotely" : "")}, saved {Phrases.Time(run.Saved)}"
                    : time
            ),
            RunStatus.Error => colours.Red(failure)
                + (
                    run.Reason is null || run.OnlyWarned
                        ? " " + colours.Dim(run.IsHit ? "(cached)" : $"after {time}")
                        : ""
                ),
            RunStatus.Planned => colours.Dim(run.IsHit ? "would be a hit" : "would run"),
            RunStatus.Warn => colours.Yellow($"{failure}, which is allowed"),
            _ => colours.Dim(
                $"{(run.Status == RunStatus.Skip ? "skipped" : "cancelled")}: {Palette.Printable(run.Reason ?? "")}"
            ),
        };
    }
}
