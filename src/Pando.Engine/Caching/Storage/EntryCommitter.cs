using System.Diagnostics;
using Pando.Engine.Caching.Keys;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>
/// Writes each cache entry to the store, after checking that none of its inputs changed while the task ran. That check
/// includes the inputs of all the task's dependencies, so in a large graph it reads many files. Whenever checking has
/// used up its time budget, entries wait and are checked together, so that shared inputs are read once.
/// </summary>
internal sealed class EntryCommitter(Checkout checkout, LocalStore store, RunRecords records)
{
    // The budget is 20 ms, plus one fiftieth of the time since the run began.
    private const int BaseBudgetMilliseconds = 20;
    private const int RunTimeDivisor = 50;

    private readonly Lock _lock = new();
    private readonly List<PendingEntry> _pendingEntries = [];
    private readonly long _runStart = Stopwatch.GetTimestamp();
    private TimeSpan _timeSpent;
    private bool _hasWarned;

    private TimeSpan TimeBudget =>
        TimeSpan.FromMilliseconds(BaseBudgetMilliseconds) + (Stopwatch.GetElapsedTime(_runStart) / RunTimeDivisor);

    public static void WarnOfChangedInput(Notices notices, TaskId task, WorkspacePath file) =>
        notices.Warn(
            $"{task} was not cached, because {file} changed while it ran. "
                + "If a task writes that file, list it under its outputs, or have git ignore it."
        );

    /// <summary>Checks and writes an entry, either now or at a later <see cref="Flush"/>.</summary>
    /// <param name="task">The task that ran.</param>
    /// <param name="inputs">The files that must not have changed.</param>
    /// <param name="write">Writes the entry, whose blobs are in the store.</param>
    public void Add(TaskId task, InputSnapshot inputs, Action write)
    {
        lock (_lock)
        {
            _pendingEntries.Add(new PendingEntry(task, inputs, write));
            if (_timeSpent < TimeBudget)
                Flush();
        }
    }

    /// <summary>Checks and writes all the waiting entries, and saves the run records.</summary>
    public void Flush()
    {
        lock (_lock)
        {
            var flushStart = Stopwatch.GetTimestamp();
            var snapshots = _pendingEntries.Select(pending => pending.Inputs);
            var changes = InputSnapshot.FindChanges(snapshots, checkout.Digests);

            var writeStart = Stopwatch.GetTimestamp();
            foreach (var (task, inputs, write) in _pendingEntries)
            {
                if (changes[inputs] is { } changedFile)
                    WarnOfChangedInput(checkout.Notices, task, changedFile);
                else
                    TryWrite(write);
            }

            var writeTime = Stopwatch.GetElapsedTime(writeStart);
            _pendingEntries.Clear();
            records.Save();

            // Waiting would not make the writes any cheaper, so they do not count against the budget.
            _timeSpent += Stopwatch.GetElapsedTime(flushStart) - writeTime;
        }
    }

    /// <summary>Writes to the store. A full disk or a read-only cache gives one warning, and the run goes on.</summary>
    public bool TryWrite(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            if (!_hasWarned)
            {
                checkout.Notices.Warn(
                    $"results cannot be stored in {store.Folder}: {error.Message} "
                        + "Make room there, or set PANDO_CACHE_DIR."
                );
            }

            _hasWarned = true;
            return false;
        }
    }

    /// <summary>The arguments of a call to <see cref="Add"/> whose entry has not been checked yet.</summary>
    private readonly record struct PendingEntry(TaskId Task, InputSnapshot Inputs, Action Write);
}
