using Pando.Engine.Running;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Runs;

/// <summary>The lines at the foot of a terminal that show what is running now.</summary>
internal sealed class LiveProgress : IRunListener, IDisposable
{
    private const string Spinner = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
    private const int MaxTasksShown = 8;
    private const int FrameMilliseconds = 100;

    /// <summary>The columns that are not for text: the spinner, the space after it, and one to spare.</summary>
    private const int ReservedColumns = 3;

    /// <summary>The rows that are not for tasks: the line of counts, and two to spare.</summary>
    private const int ReservedRows = 3;

    /// <summary>From here on, a character may take two cells of the terminal.</summary>
    private const char FirstWideCharacter = '\u2E80';

    private readonly Screen _screen;
    private readonly int _total;
    private readonly DateTime _started = DateTime.UtcNow;
    private readonly List<TaskRun> _running = [];
    private readonly ManualResetEventSlim _ended = new();
    private Thread? _painter;
    private int _done;
    private int _cached;
    private int _failed;

    private LiveProgress(Screen screen, int total)
    {
        _screen = screen;
        _total = total;
    }

    /// <summary>Starts to paint the lines in the background.</summary>
    public static LiveProgress Start(Screen screen, int total)
    {
        var progress = new LiveProgress(screen, total);
        progress._painter = Threads.Start(progress.PaintUntilEnded);
        return progress;
    }

    public void OnTaskStarted(TaskRun run)
    {
        lock (_screen.Lock)
        {
            _running.Add(run);
            if (run.Task.Definition.IsInteractive)
                ClearFooter();
        }
    }

    public void OnTaskOutput(TaskRun run) { }

    public void OnTaskFinished(TaskRun run)
    {
        lock (_screen.Lock)
        {
            _running.Remove(run);

            // A hidden task runs nothing, and is not part of the total.
            if (!run.Task.Definition.IsHidden)
                _done++;
            if (run.IsHit)
                _cached++;
            if (run.Status == RunStatus.Error)
                _failed++;
        }
    }

    public void Dispose()
    {
        _ended.Set();
        _painter?.Join();
        _ended.Dispose();
    }

    /// <summary>Cuts the text to the width, since a line that wrapped could not be erased.</summary>
    private static string Fit(string text, int width)
    {
        var cells = 0;
        for (var i = 0; i < text.Length; i++)
        {
            cells += text[i] < FirstWideCharacter ? 1 : 2;
            if (cells > width)
                return text[..i];
        }

        return text;
    }

    private void PaintUntilEnded()
    {
        for (var frame = 0; !_ended.Wait(FrameMilliseconds); frame++)
            Paint(Spinner[frame % Spinner.Length]);
        ClearFooter();
    }

    private void ClearFooter() => _screen.ShowFooter([]);

    private void Paint(char spinnerFrame)
    {
        var (columns, rows) = StandardStream.Error.Size;
        var width = columns - ReservedColumns;
        var colours = _screen.ErrorColours;
        var spinner = colours.Cyan($"{spinnerFrame}");
        var now = DateTime.UtcNow;

        lock (_screen.Lock)
        {
            // An interactive task has the terminal to itself.
            if (_running.Exists(run => run.Task.Definition.IsInteractive))
                return;

            var lines = new List<string>();
            foreach (var run in _running.Take(Math.Clamp(rows - ReservedRows, 0, MaxTasksShown)))
            {
                var seconds = (int)(now - run.StartedAt!.Value).TotalSeconds;
                var text = $"{Palette.MakePrintable(run.Task.Label.Text)}  {seconds} s";
                lines.Add($"{spinner} {Fit(text, width)}");
            }

            var counts = Fit(FormatCounts(notShown: _running.Count - lines.Count, now), width);
            var lead = lines.Count == 0 ? spinner : " ";
            lines.Add($"{lead} {(_failed > 0 ? colours.Red(counts) : colours.Dim(counts))}");
            _screen.ShowFooter(lines);
        }
    }

    private string FormatCounts(int notShown, DateTime now)
    {
        List<string> parts = [$"{_done}/{_total} done"];
        if (notShown > 0)
            parts.Add($"{notShown} more running");
        if (_cached > 0)
            parts.Add($"{_cached} cached");
        if (_failed > 0)
            parts.Add($"{_failed} failed");
        parts.Add(Phrases.FormatDuration(now - _started));
        return string.Join(" · ", parts);
    }
}
