using Pando.Engine.Running;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Runs;

/// <summary>The lines at the foot of a terminal that show what is running now.</summary>
internal sealed class LiveProgress : IRunListener, IDisposable
{
    private const string Spinner = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
    private const int MostShown = 8;
    private readonly Screen _screen;
    private readonly int _total;
    private readonly DateTime _started = DateTime.UtcNow;
    private readonly List<TaskRun> _running = [];
    private readonly ManualResetEventSlim _over = new();
    private readonly Thread _painter;
    private (int Done, int Cached, int Failed) _count;

    public LiveProgress(Screen screen, int total)
    {
        (_screen, _total) = (screen, total);
        _painter = Threads.Start(() =>
        {
            for (var frame = 0; !_over.Wait(100); frame++)
                Paint(Spinner[frame % Spinner.Length]);
            screen.ShowFooter([]);
        });
    }

    public void Started(TaskRun run)
    {
        lock (_screen.Turn)
        {
            _running.Add(run);
            if (run.Task.Definition.IsInteractive)
                _screen.ShowFooter([]);
        }
    }

    public void Wrote(TaskRun run) { }

    public void Finished(TaskRun run)
    {
        lock (_screen.Turn)
        {
            _running.Remove(run);
            _count = (
                _count.Done + (run.Task.Definition.IsHidden ? 0 : 1),
                _count.Cached + (run.IsHit ? 1 : 0),
                _count.Failed + (run.Status == RunStatus.Error ? 1 : 0)
            );
        }
    }

    public void Dispose()
    {
        _over.Set();
        _painter.Join();
        _over.Dispose();
    }

    private void Paint(char spinner)
    {
        var ((columns, rows), colours, now) = (StandardStream.Error.Size, _screen.ErrorColours, DateTime.UtcNow);

        // A line that wrapped could not be erased. A character beyond Latin may take two cells.
        string Fit(string text)
        {
            var cells = 0;
            return string.Concat(text.TakeWhile(letter => (cells += letter < 0x2E80 ? 1 : 2) <= columns - 3));
        }

        lock (_screen.Turn)
        {
            if (_running.Exists(run => run.Task.Definition.IsInteractive))
                return;
            var shown = _running.Take(Math.Clamp(rows - 3, 0, MostShown)).ToList();
            string[] counts =
            [
                $"{_count.Done}/{_total} done",
                _running.Count > shown.Count ? $"{_running.Count - shown.Count} more running" : "",
                _count.Cached > 0 ? $"{_count.Cached} cached" : "",
                _count.Failed > 0 ? $"{_count.Failed} failed" : "",
                Phrases.Time(now - _started),
            ];
            var total = Fit(string.Join(" · ", counts.Where(count => count != "")));
            _screen.ShowFooter([
                .. shown.Select(run =>
                    $"{colours.Cyan($"{spinner}")} {Fit($"{Palette.Printable(run.Task.Label.Text)}  {(int)(now - run.StartedAt!.Value).TotalSeconds} s")}"
                ),
                $"{(shown.Count == 0 ? colours.Cyan($"{spinner}") : " ")} {(_count.Failed > 0 ? colours.Red(total) : colours.Dim(total))}",
            ]);
        }
    }
}
