using System.Text;
using Pando.Engine.Running;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Runs;

/// <summary>Each line as it comes, after the name of its task.</summary>
internal sealed class PrefixedOutput(Screen screen, TaskLines lines) : IRunListener
{
    /// <summary>A line longer than this is printed in pieces, so that memory stays flat.</summary>
    private const int LongLine = 1 << 20;
    private readonly Dictionary<TaskRun, (long Shown, MemoryStream Pending)> _open = [];
    private TaskRun? _unfinishedLine;

    public void Started(TaskRun run) { }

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
        var cut =
            whole > 0 ? whole
            : pending.Length > LongLine ? piece.Length
            : 0;
        pending.Write(piece[..cut]);
        if (cut > 0)
        {
            var prefix = Encoding.UTF8.GetBytes(
                lines.Colours.Label(run.Task.Index, Palette.Printable(run.Task.Label.Text) + " |") + " "
            );
            var text = new MemoryStream();
            for (var rest = pending.GetBuffer().AsSpan(0, (int)pending.Length); !rest.IsEmpty; )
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
