using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Platform.Processes;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Runs;

/// <summary>
/// Streams one task at a time in a fixed order, whichever runs first. One that prints nothing is left to the summary.
/// </summary>
/// <param name="screen">Where to print.</param>
/// <param name="lines">The lines about each task.</param>
/// <param name="plan">The tasks, shown phase by phase.</param>
/// <param name="isCompilation">
/// Whether a task's errors are printed only once, among the failures. Such a task is not shown before it has ended.
/// </param>
/// <param name="github">Folds each task's output, where there is a page to fold it on.</param>
internal sealed class OrderedOutput(
    Screen screen,
    TaskLines lines,
    IReadOnlyList<PlannedTask> plan,
    Func<PlannedTask, bool> isCompilation,
    GitHubOutput? github
) : IRunListener
{
    private readonly Queue<PlannedTask> _waiting = new(
        plan.OrderBy(task => task.Phase)
            .ThenBy(task => task.Phase == 0 ? "" : task.Project.Name, StringComparer.Ordinal)
    );
    private readonly Dictionary<PlannedTask, Progress> _progress = [];

    /// <summary>How much of the current task's output has been printed.</summary>
    private long _shownBytes;

    public void OnTaskStarted(TaskRun run)
    {
        // What it prints goes straight to the terminal, and never passes through pando.
        if (run.Task.Streams.HasFlag(StreamRouting.Terminal))
            screen.WriteLine(lines.FormatHeading(run));
    }

    public void OnTaskOutput(TaskRun run) => Update(new Progress(run, HasEnded: false));

    public void OnTaskFinished(TaskRun run) => Update(new Progress(run, HasEnded: true));

    private void Update(Progress latest)
    {
        lock (screen.Lock)
        {
            _progress[latest.Run.Task] = latest;
            while (_waiting.TryPeek(out var task) && _progress.TryGetValue(task, out var current))
            {
                ShowNewOutput(current);
                if (!current.HasEnded)
                    return;

                ShowEnd(current.Run);
                _waiting.Dequeue();
            }
        }
    }

    private void ShowNewOutput(Progress progress)
    {
        var run = progress.Run;
        var mayHaveErrors = !progress.HasEnded || (run.HasFailed && !run.HasOnlyWarnings);
        if (isCompilation(run.Task) && mayHaveErrors)
            return;
        if (run.Status == RunStatus.Skip || run.Output.Length <= _shownBytes)
            return;

        if (_shownBytes == 0)
        {
            var heading = lines.FormatHeading(run);
            screen.WriteLine(github is null ? heading : GitHubOutput.StartFold(heading));
        }

        _shownBytes = run.Output.CopyTo(screen.Write, _shownBytes);
    }

    private void ShowEnd(TaskRun run)
    {
        if (_shownBytes == 0)
            return;

        if (github is not null)
            screen.WriteLine(GitHubOutput.EndFold);
        if (run.Status != RunStatus.Skip)
            screen.WriteLine(lines.FormatResult(run));
        _shownBytes = 0;
    }

    private sealed record Progress(TaskRun Run, bool HasEnded);
}
