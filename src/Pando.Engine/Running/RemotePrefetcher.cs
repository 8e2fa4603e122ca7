using Pando.Engine.Caching;
using Pando.Engine.Planning;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.RemoteStores;

namespace Pando.Engine.Running;

/// <summary>
/// Fetches the remote entries of tasks that only wait for a slot. A key stands on its dependencies' outputs, so it cannot be known sooner.
/// Nothing is done until a task has missed locally, and each task makes its key again when its turn comes.
/// </summary>
internal sealed class RemotePrefetcher
{
    private readonly IReadOnlyList<TaskRun> _runs;
    private readonly RunCache _cache;
    private readonly WorkQueue _queue = new(Transfer.MostAtOnce);
    private readonly int[] _awaited;
    private int _isStarted;
    private volatile bool _isStopped;

    public RemotePrefetcher(IReadOnlyList<TaskRun> runs, RunCache cache)
    {
        (_runs, _cache, _awaited) = (runs, cache, [.. runs.Select(run => run.Task.Dependencies.Count)]);
        cache.Remote!.Asked += () =>
        {
            foreach (
                var run in Interlocked.Exchange(ref _isStarted, 1) == 0
                    ? runs.Where(run => _awaited[run.Task.Index] == 0)
                    : []
            )
            {
                Offer(run);
            }
        };
    }

    /// <summary>Says that a task has ended.</summary>
    public void After(PlannedTask task)
    {
        foreach (
            var dependent in task.Dependents.Where(dependent =>
                Interlocked.Decrement(ref _awaited[dependent.Index]) == 0 && _isStarted == 1
            )
        )
        {
            Offer(_runs[dependent.Index]);
        }
    }

    public void Stop()
    {
        _isStopped = true;
        _queue.Wait(Timeout.InfiniteTimeSpan);
    }

    private void Offer(TaskRun run)
    {
        bool Waits() => run is { StartedAt: null, Status: RunStatus.Planned } && !_isStopped && _cache.Remote!.IsUp;
        if (
            Waits()
            && _cache.IsCached(run.Task)
            && run.Task
                is { SkipReason: null, Definition: { CacheMode: CacheMode.Restore, Settings: null or { Probe: null } } }
        )
        {
            _queue.Add(() => _ = Waits() && new StoredResultCache(_cache, run.Task, onlyLooks: true).HasEntry());
        }
    }
}
