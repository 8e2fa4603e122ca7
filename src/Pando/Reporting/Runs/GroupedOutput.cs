using Pando.Engine.Running;
using Pando.Platform.Processes;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Runs;

/// <summary>
/// Prints each task's output as one block, so that lines never mix. One task, the live one, streams as it runs. The
/// output of the others is held back until that task ends.
/// </summary>
internal sealed class GroupedOutput(Screen screen, TaskLines lines) : IRunListener
{
    private readonly List<TaskRun> _running = [];

    /// <summary>Tasks that ended while another had the screen.</summary>
    private readonly List<TaskRun> _finished = [];

    /// <summary>The task whose output is on the screen now.</summary>
    private TaskRun? _live;

    /// <summary>How much of the live task's output has been printed.</summary>
    private long _shownBytes;

    public void OnTaskStarted(TaskRun run)
    {
        lock (screen.Lock)
        {
            _running.Add(run);

            // A task that writes straight to the terminal raises no output event, so its heading is printed now.
            if (run.Task.Streams.HasFlag(StreamRouting.Terminal))
                screen.WriteLine(lines.FormatHeading(run));
        }
    }

    /// <summary>The first task to print gets the screen, so that a silent task keeps nobody waiting.</summary>
    public void OnTaskOutput(TaskRun run)
    {
        lock (screen.Lock)
        {
            _live ??= run;
            if (_live == run)
                ShowLive();
        }
    }

    public void OnTaskFinished(TaskRun run)
    {
        lock (screen.Lock)
        {
            _running.Remove(run);
            // The live task's block is already open, so it is completed before those of the tasks that wait.
            _finished.Insert(run == _live ? 0 : _finished.Count, run);
            if (_live is not null && _live != run)
                return;

            foreach (var next in _finished)
            {
                _live = next;
                ShowLive();
                screen.WriteLine(lines.FormatResult(next));
                _shownBytes = 0;
            }

            _finished.Clear();
            _live = _running.Find(next => next.Output.Length > 0);
            if (_live is not null)
                ShowLive();
        }
    }

    private void ShowLive()
    {
        if (_live!.Output.Length == _shownBytes)
            return;
        if (_shownBytes == 0)
            screen.WriteLine(lines.FormatHeading(_live));
        _shownBytes = _live.Output.CopyTo(screen.Write, _shownBytes);
    }
}
