using System.Text;
using Pando.Engine.Running;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Runs;

/// <summary>Prints each line of output as it comes, after the name of its task: <c>app:build | Compiling</c>.</summary>
internal sealed class PrefixedOutput(Screen screen, TaskLines lines) : IRunListener
{
    /// <summary>A line longer than this is printed in pieces, so that memory stays flat.</summary>
    private const int MaxLineBytes = 1 << 20;

    private readonly Dictionary<TaskRun, TaskOutput> _outputs = [];

    /// <summary>The task whose long line is printed in part. Its next piece needs no prefix.</summary>
    private TaskRun? _runWithOpenLine;

    public void OnTaskStarted(TaskRun run) { }

    public void OnTaskOutput(TaskRun run)
    {
        lock (screen.Lock)
        {
            if (!_outputs.TryGetValue(run, out var output))
            {
                output = new TaskOutput();
                _outputs[run] = output;
            }

            output.BytesRead = run.Output.CopyTo(piece => Append(run, output.Pending, piece), output.BytesRead);
        }
    }

    public void OnTaskFinished(TaskRun run)
    {
        lock (screen.Lock)
        {
            OnTaskOutput(run);
            if (_outputs.Remove(run, out var output) && output.Pending.Length > 0)
                Append(run, output.Pending, "\n"u8);
            screen.WriteLine(lines.FormatResult(run));
            _runWithOpenLine = null;
        }
    }

    /// <summary>Prints the lines that this piece completes, and keeps the rest for later.</summary>
    private void Append(TaskRun run, MemoryStream pending, ReadOnlySpan<byte> piece)
    {
        var lastLineBreak = piece.LastIndexOf((byte)'\n');
        var endsLine = lastLineBreak >= 0;
        if (!endsLine && (pending.Length <= MaxLineBytes || piece.IsEmpty))
        {
            pending.Write(piece);
            return;
        }

        var printedLength = endsLine ? lastLineBreak + 1 : piece.Length;
        pending.Write(piece[..printedLength]);
        Print(run, pending.GetBuffer().AsSpan(0, (int)pending.Length));
        _runWithOpenLine = endsLine ? null : run;

        pending.SetLength(0);
        pending.Write(piece[printedLength..]);
    }

    private void Print(TaskRun run, ReadOnlySpan<byte> text)
    {
        var label = lines.Colours.PaintLabel(run.Task.Index, Palette.MakePrintable(run.Task.Label.Text) + " |");
        var prefix = Encoding.UTF8.GetBytes(label + " ");
        var continuesLine = _runWithOpenLine == run;

        var prefixed = new MemoryStream();
        while (!text.IsEmpty)
        {
            var lineBreak = text.IndexOf((byte)'\n');
            var lineLength = lineBreak < 0 ? text.Length : lineBreak + 1;
            var isRestOfOpenLine = continuesLine && prefixed.Length == 0;
            if (!isRestOfOpenLine)
                prefixed.Write(prefix);
            prefixed.Write(text[..lineLength]);
            text = text[lineLength..];
        }

        if (!continuesLine)
            screen.EndLine();
        screen.Write(prefixed.GetBuffer().AsSpan(0, (int)prefixed.Length));
    }

    /// <summary>How far one task's output has been read, and what of it is not printed yet.</summary>
    private sealed record TaskOutput
    {
        /// <summary>The start of a line that has not ended yet.</summary>
        public MemoryStream Pending { get; } = new();

        public long BytesRead { get; set; }
    }
}
