using Pando.Engine.Running;
using Pando.Platform.Processes;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Runs;

/// <summary>One task streams live while the others wait their turn, so that lines never mix.</summary>
internal sealed class GroupedOutput(Screen screen, TaskLines lines) : IRunListener
{
    private readonly List<TaskRun> _running = [];
    private readonly List<TaskRun> _finished = [];
    private TaskRun? _live;
    private long _shown;

    public void Started(TaskRun run)
    {
        lock (screen.Turn)
        {
            _running.Add(run);

            // What it prints goes straight to the terminal, and never comes by here.
            if (run.Task.Wiring.HasFlag(StreamRouting.Terminal))
                screen.WriteLine(lines.Heading(run));
        }
    }

    /// <summary>The first to say something gets the screen, so that a silent task keeps nobody waiting.</summary>
    public void Wrote(TaskRun run)
    {
        lock (screen.Turn)
        {
            if ((_live ??= run) == run)
                ShowLive();
        }
    }

    public void Finished(TaskRun run)
    {
        lock (screen.Turn)
        {
            _running.Remove(run);
            _finished.Insert(run == _live ? 0 : _finished.Count, run);
            if (_live is not null && _live != run)
                return;

            foreach (var next in _finished)
            {
                _live = next;
                ShowLive();
                screen.WriteLine(lines.Verdict(next));
                _shown = 0;
            }

            _finished.Clear();
            if ((_live = _running.Find(next => next.Output.Length > 0)) is not null)
                ShowLive();
        }
    }

    private void ShowLive()
    {
        if (_live!.Output.Length == _shown)
            return;
        if (_shown == 0)
            screen.WriteLine(lines.Heading(_live));
        _shown = _live.Output.CopyTo(screen.Write, _shown);
    }
}
