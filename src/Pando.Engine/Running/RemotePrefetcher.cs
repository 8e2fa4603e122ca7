using Pando.Engine.Caching;
using Pando.Engine.Planning;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.RemoteStores;

namespace Pando.Engine.Running;

/// <summary>
/// Downloads the remote cache entries of tasks whose dependencies have ended, while they wait for their turn. A
/// download cannot start sooner, because a task's key includes the outputs of its dependencies. Nothing is downloaded
/// until some task has missed in the local store. Each task still makes its key again when it starts.
/// </summary>
internal sealed class RemotePrefetcher
{
    private readonly IReadOnlyList<TaskRun> _runs;
    private readonly RunCache _cache;
    private readonly WorkQueue _queue = new(Transfer.MaxConcurrent);

    /// <summary>For each task, how many of its dependencies have not ended.</summary>
    private readonly int[] _awaitedCounts;
    private bool _isActive;
    private volatile bool _isStopped;

    public RemotePrefetcher(IReadOnlyList<TaskRun> runs, RunCache cache)
    {
        _runs = runs;
        _cache = cache;
        _awaitedCounts = [.. runs.Select(run => run.Task.Dependencies.Count)];
        cache.Remote!.EntryRequested += Activate;
    }

    public void OnTaskEnded(PlannedTask task)
    {
        foreach (var dependent in task.Dependents)
        {
            var awaitedCount = Interlocked.Decrement(ref _awaitedCounts[dependent.Index]);
            if (awaitedCount == 0 && _isActive)
                Enqueue(_runs[dependent.Index]);
        }
    }

    /// <summary>Starts no more downloads, and waits for those that are under way.</summary>
    public void Stop()
    {
        _isStopped = true;
        _queue.Wait(Timeout.InfiniteTimeSpan);
    }

    private void Activate()
    {
        var wasActive = Interlocked.Exchange(ref _isActive, true);
        if (wasActive)
            return;

        foreach (var run in _runs)
        {
            if (_awaitedCounts[run.Task.Index] == 0)
                Enqueue(run);
        }
    }

    private void Enqueue(TaskRun run)
    {
        if (IsWorthFetching(run) && CanPrefetch(run.Task))
            _queue.Add(() => Prefetch(run));
    }

    private void Prefetch(TaskRun run)
    {
        // Looking for the entry downloads it.
        if (IsWorthFetching(run))
            StoredResultCache.Create(_cache, run.Task, isReadOnly: true).HasEntry();
    }

    private bool IsWorthFetching(TaskRun run) => run.IsWaiting && !_isStopped && _cache.Remote!.IsAvailable;

    /// <summary>
    /// A task with a <c>cache.probe</c> is left out, since making its key would run that command an extra time.
    /// </summary>
    private bool CanPrefetch(PlannedTask task) =>
        _cache.IsCached(task)
        && task.SkipReason is null
        && task.Definition.CacheMode == CacheMode.Restore
        && task.Definition.Settings?.Probe is null;
}
