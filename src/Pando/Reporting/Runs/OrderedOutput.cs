using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Platform.Processes;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Runs;

/// <summary>
/// Prints the output of checks one at a time in a fixed order, whichever of them runs first. The task whose turn it is
/// streams live. A task with no output gets no line here, only in the summary.
/// </summary>
/// <param name="screen">Where to print.</param>
/// <param name="lines">Formats the lines above and below each task's output.</param>
/// <param name="plan">
/// The tasks. They are shown by phase, and then by project. Phase 0, which has the compilers, keeps the plan's order,
/// so that dependencies come first.
/// </param>
/// <param name="isCompilation">
/// Whether a task compiles. Its output is held back until it ends and, if it has errors, is left to the list of
/// failures, so that they are printed only once.
/// </param>
/// <param name="github">Set in GitHub Actions, where each task's output becomes a collapsed group.</param>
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
        // A task that writes straight to the terminal raises no output event, so its heading is printed now.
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
