using System.Diagnostics;
using Pando.Engine.Caching.Keys;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>
/// Writes entries, once it has seen that no file behind them changed while their tasks ran. In a large graph
/// that check reads much, so entries wait and are checked together whenever it has taken more than its share of the time.
/// </summary>
internal sealed class EntryCommitter(Checkout checkout, LocalStore store, RunRecords records)
{
    private readonly Lock _turn = new();
    private readonly List<(CacheEntry Entry, InputSnapshot Seen, Action Stored)> _waiting = [];
    private readonly long _started = Stopwatch.GetTimestamp();
    private TimeSpan _spent;
    private bool _hasFailed;

    public static void ReportChange(Notices notices, TaskId task, WorkspacePath file) =>
        notices.Warn(
            $"{task} was not cached, because {file} changed while it ran. If a task writes that file, list it under its outputs, or have git ignore it."
        );

    public void Add(CacheEntry entry, InputSnapshot seen, Action stored)
    {
        lock (_turn)
        {
            _waiting.Add((entry, seen, stored));
            if (_spent < TimeSpan.FromMilliseconds(20) + (Stopwatch.GetElapsedTime(_started) / 50))
                Flush();
        }
    }

    public void Flush()
    {
        lock (_turn)
        {
            var started = Stopwatch.GetTimestamp();
            var changes = InputSnapshot.FindChanges(_waiting.Select(waiting => waiting.Seen), checkout.Digests);
            var writing = Stopwatch.GetTimestamp();
            foreach (var (entry, seen, stored) in _waiting)
            {
                if (changes[seen] is { } file)
                    ReportChange(checkout.Notices, entry.Task, file);
                else if (Attempt(() => store.Put(entry)))
                    stored();
            }

            var written = Stopwatch.GetElapsedTime(writing);
            _waiting.Clear();
            records.Save();
            _spent += Stopwatch.GetElapsedTime(started) - written;
        }
    }

    /// <summary>Writes to the store. A full disk or a read-only cache is a warning, and the run goes on.</summary>
    public bool Attempt(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            if (!_hasFailed)
            {
                checkout.Notices.Warn(
                    $"results cannot be stored in {store.Folder}: {error.Message} Make room there, or set PANDO_CACHE_DIR."
                );
            }
            _hasFailed = true;
            return false;
        }
    }
}
