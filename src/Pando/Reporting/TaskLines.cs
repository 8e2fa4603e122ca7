using Pando.Changes;
using Pando.Platform.Processes;
using Pando.Running;

namespace Pando.Reporting;

/// <summary>The lines that pando prints about a task.</summary>
/// <param name="colours">For standard output.</param>
/// <param name="impact">Marks each project's status, where that was asked for.</param>
internal sealed class TaskLines(Palette colours, Impact? impact)
{
    public Palette Colours => colours;

    public string Name(TaskRun run) => colours.Bold(Palette.Printable(run.Task.Id.Text))
        + (impact is null || run.Task.Project.IsWorkspace ? "" : " " + colours.Mark(impact.StatusOf(run.Task.Project)));

    public string Command(TaskRun run) => colours.Dim(Palette.Printable(Shell.Show(run.Task.Argv)));

    /// <summary>Goes above the task's output.</summary>
    public string Heading(TaskRun run) => $"{colours.Cyan("▶")} {Name(run)}  {Command(run)}".TrimEnd();

    /// <summary>Goes below it.</summary>
    public string Verdict(TaskRun run)
    {
        var time = Words.Time(run.Duration ?? TimeSpan.Zero);
        return run.Status switch
        {
            RunStatus.Ok when run.IsHit => $"{colours.Green("✓")} {Name(run)}  {colours.Dim($"cached, saved {Words.Time(run.Saved)}")}",
            RunStatus.Ok => $"{colours.Green("✓")} {Name(run)}  {colours.Dim(time)}",
            RunStatus.Error when run.Reason is { } reason => $"{colours.Red("✗")} {Name(run)}  {colours.Red(reason)}",
            RunStatus.Error => $"{colours.Red("✗")} {Name(run)}  {colours.Red($"failed with exit code {run.ExitCode}")} {colours.Dim($"after {time}")}",
            RunStatus.Warn => $"{colours.Yellow("!")} {Name(run)}  {colours.Yellow($"failed with exit code {run.ExitCode}, which is allowed")}",
            _ => $"{colours.Dim("-")} {Name(run)}  {colours.Dim($"{(run.Status == RunStatus.Skip ? "skipped" : "cancelled")}: {Palette.Printable(run.Reason ?? "")}")}",
        };
    }
}
