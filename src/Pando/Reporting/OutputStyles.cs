using System.Text;
using Pando.Platform.Processes;
using Pando.Running;

namespace Pando.Reporting;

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
            if (run.Task.Wiring.HasFlag(Wiring.Terminal))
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

/// <summary>Each line as it comes, after the name of its task.</summary>
internal sealed class PrefixedOutput(Screen screen, TaskLines lines) : IRunListener
{
    /// <summary>A line longer than this is printed in pieces, so that memory stays flat.</summary>
    private const int LongLine = 1 << 20;
    private readonly Dictionary<TaskRun, (long Shown, MemoryStream Pending)> _open = [];
    private TaskRun? _unfinishedLine;

    public void Started(TaskRun run)
    {
    }

    public void Wrote(TaskRun run)
    {
        lock (screen.Turn)
        {
            var (shown, pending) = _open.TryGetValue(run, out var open) ? open : (0, new());
            _open[run] = (run.Output.CopyTo(piece => Show(run, pending, piece), shown), pending);
        }
    }

    public void Finished(TaskRun run)
    {
        lock (screen.Turn)
        {
            Wrote(run);
            if (_open.Remove(run, out var open) && open.Pending.Length > 0)
                Show(run, open.Pending, "\n"u8);
            screen.WriteLine(lines.Verdict(run));
            _unfinishedLine = null;
        }
    }

    private void Show(TaskRun run, MemoryStream pending, ReadOnlySpan<byte> piece)
    {
        var whole = piece.LastIndexOf((byte)'\n') + 1;
        var cut = whole > 0 ? whole : pending.Length > LongLine ? piece.Length : 0;
        pending.Write(piece[..cut]);
        if (cut > 0)
        {
            var prefix = Encoding.UTF8.GetBytes(lines.Colours.Label(run.Task.Index, Palette.Printable(run.Task.Label.Text) + " |") + " ");
            var text = new MemoryStream();
            for (var rest = pending.GetBuffer().AsSpan(0, (int)pending.Length); !rest.IsEmpty;)
            {
                var end = rest.IndexOf((byte)'\n') is >= 0 and var at ? at + 1 : rest.Length;
                text.Write(text.Length == 0 && _unfinishedLine == run ? [] : prefix);
                text.Write(rest[..end]);
                rest = rest[end..];
            }

            if (_unfinishedLine != run)
                screen.EndLine();
            screen.Write(text.GetBuffer().AsSpan(0, (int)text.Length));
            _unfinishedLine = whole > 0 ? null : run;
            pending.SetLength(0);
        }

        pending.Write(piece[cut..]);
    }
}

/// <summary>Tells a listener of the tasks that are worth a line.</summary>
internal sealed class Filtered(IRunListener inner, bool showsSkipped) : IRunListener
{
    public void Started(TaskRun run)
    {
        if (run.IsReported)
            inner.Started(run);
    }

    public void Wrote(TaskRun run) => inner.Wrote(run);

    public void Finished(TaskRun run)
    {
        if (run.IsReported && (showsSkipped || run.Status != RunStatus.Skip))
            inner.Finished(run);
    }
}

/// <summary>Tells several listeners. With none, nothing is printed until the failures and the summary.</summary>
internal sealed class Listeners(params IRunListener[] all) : IRunListener
{
    public void Started(TaskRun run) => Array.ForEach(all, listener => listener.Started(run));

    public void Wrote(TaskRun run) => Array.ForEach(all, listener => listener.Wrote(run));

    public void Finished(TaskRun run) => Array.ForEach(all, listener => listener.Finished(run));
}
