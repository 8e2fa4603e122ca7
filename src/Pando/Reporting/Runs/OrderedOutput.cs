using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Platform.Processes;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Runs;

/// <summary>Streams one task at a time in a fixed order, whichever runs first. One that prints nothing is left to the summary.</summary>
/// <param name="screen">Where to print.</param>
/// <param name="lines">The lines about each task.</param>
/// <param name="plan">The tasks, shown phase by phase.</param>
/// <param name="compiles">Tells a task whose errors are printed only once, among the failures, and so is not shown before it has ended.</param>
/// <param name="github">Folds each task's output, where there is a page to fold it on.</param>
internal sealed class OrderedOutput(
    Screen screen,
    TaskLines lines,
    IReadOnlyList<PlannedTask> plan,
    Func<PlannedTask, bool> compiles,
    GitHubOutput? github
) : IRunListener
{
    private readonly Queue<PlannedTask> _waiting = new(
        plan.OrderBy(task => task.Phase)
            .ThenBy(task => task.Phase == 0 ? "" : task.Project.Name, StringComparer.Ordinal)
    );
    private readonly Dictionary<PlannedTask, (TaskRun Run, bool IsOver)> _heard = [];
    private long _shown;

    public void Started(TaskRun run)
    {
        // What it prints goes straight to the terminal, and never comes by here.
        if (run.Task.Wiring.HasFlag(StreamRouting.Terminal))
            screen.WriteLine(lines.Heading(run));
    }

    public void Wrote(TaskRun run) => Hear(run, isOver: false);

    public void Finished(TaskRun run) => Hear(run, isOver: true);

    private void Hear(TaskRun run, bool isOver)
    {
        lock (screen.Turn)
        {
            _heard[run.Task] = (run, isOver);
            while (
                _waiting.TryPeek(out var next)
                && _heard.TryGetValue(next, out var heard)
                && Show(heard.Run, heard.IsOver)
            )
            {
                _waiting.Dequeue();
            }
        }
    }

    /// <summary>Returns whether its turn is over.</summary>
    private bool Show(TaskRun run, bool isOver)
    {
        var isHeld = compiles(run.Task) && (!isOver || run is { HasFailed: true, OnlyWarned: false });
        if (!isHeld && run.Status != RunStatus.Skip && run.Output.Length > _shown)
        {
            if (_shown == 0)
                screen.WriteLine(github is null ? lines.Heading(run) : GitHubOutput.Fold(lines.Heading(run)));
            _shown = run.Output.CopyTo(screen.Write, _shown);
        }

        if (isOver && _shown > 0)
        {
            screen.WriteLines([
                .. github is null ? Array.Empty<string>() : [GitHubOutput.EndFold],
                .. run.Status == RunStatus.Skip ? Array.Empty<string>() : [lines.Verdict(run)],
            ]);
            _shown = 0;
        }

        return isOver;
    }
}
