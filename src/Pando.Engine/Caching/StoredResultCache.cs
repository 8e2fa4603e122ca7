using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Observing;

namespace Pando.Engine.Caching;

/// <summary>
/// The cache of a task in <see cref="CacheMode.Restore"/>. It makes the task's key, and restores an entry or
/// hands over to a <see cref="MissedRun"/>. A task that is not cached goes through it too, since its dependents may
/// need its result. A file that cannot be read or written causes a miss, and never fails the run.
/// </summary>
internal sealed class StoredResultCache : TaskCache
{
    private readonly RunCache _cache;
    private readonly PlannedTask _task;
    private readonly Checkout _checkout;
    private readonly TaskOutputs _outputs;
    private readonly EntryFinder _finder;
    private readonly CancellationToken _cancellation;

    /// <summary><see cref="PrepareRun"/> sets it.</summary>
    private MissedRun _run = null!;

    private StoredResultCache(RunCache cache, PlannedTask task, CancellationToken cancellation)
    {
        _cache = cache;
        _task = task;
        _checkout = cache.Workspace.Checkout;
        _outputs = new TaskOutputs(cache.Workspace, task, cache.Records);
        _finder = new EntryFinder(cache, _outputs);
        _cancellation = cancellation;
        WhyUncached = task.WhyUncached ?? (cache.IsCached(task) ? null : "the cache is off");
    }

    private bool ShouldStore => WhyUncached is null && _cache.Options.CanWrite;

    /// <inheritdoc cref="TaskCache.Open"/>
    public static StoredResultCache Create(
        RunCache cache,
        PlannedTask task,
        bool isReadOnly,
        CancellationToken cancellation = default
    )
    {
        var taskCache = new StoredResultCache(cache, task, cancellation);
        taskCache.Initialize(isReadOnly);
        return taskCache;
    }

    /// <summary>Whether there is a usable entry. One in the remote cache is downloaded, but not restored.</summary>
    public bool HasEntry()
    {
        var hasEntry = false;
        TryOrStopCaching(() => hasEntry = FindEntry() is not null);
        return hasEntry;
    }

    public override CachePrediction Predict()
    {
        FoundEntry? hit = null;
        TryOrStopCaching(() => hit = FindEntryWithAllBlobs());

        // The task's dependents are predicted from this result.
        if (Key is not null)
        {
            var outputs = hit?.Entry.Outputs ?? GuessOutputsOfRun();
            var key = _task.IsAutoCached ? Key with { ObservedInputs = hit?.Entry.Observation?.Hash } : Key;
            _cache.SetResult(_task, key.ToResult(outputs, Key.Snapshot));
        }

        var statusOnMiss = WhyUncached is null ? CacheStatus.Miss : CacheStatus.Off;
        var isHit = hit is not null;
        return new CachePrediction(hit?.Source ?? statusOnMiss, new Lazy<CacheExplanation>(() => Explain(isHit)));
    }

    public override CacheHit? TryReuse(ActionContext context)
    {
        try
        {
            if (FindEntry() is not { } found)
                return null;

            var isRestored = new EntryRestorer(_cache, _outputs).TryRestore(found, Key!, context.Write);
            return isRestored
                ? new CacheHit(found.Source, found.Entry.Duration, IsObserved: found.Entry.Observation is not null)
                : null;
        }
        catch (Exception error) when (Disk.IsFailure(error) && !FailsTask(error))
        {
            _checkout.Notices.Warn($"{_task} runs again, because its outputs cannot be restored: {error.Message}");
            return null;
        }
    }

    public override void PrepareRun()
    {
        if (WhyUncached is not null)
            _checkout.Notices.Debug($"{_task} is not cached: {WhyUncached}");

        _run = new MissedRun(_cache, _outputs, Key, ShouldStore, buildKeyAfterRun: TryBuildKey);
        try
        {
            _run.Prepare();
        }
        catch (Exception error) when (Disk.IsFailure(error) && !FailsTask(error))
        {
            StopCaching(error);
        }
    }

    public override Observation? StartObservation(Action<string> onInterference) =>
        _run.StartObservation(onInterference);

    /// <summary>Records what the run left, and stores it if it passed.</summary>
    public override void FinishRun(FinishedRun run)
    {
        // Command files are those that the task's command names, as in "cat .env.local". They are part of the key.
        var commandFileProblem = _cache.Keys.CheckCommandFiles(_task, Key);
        if (run.HasPassed && commandFileProblem is not null)
            _checkout.Notices.Warn($"{_task} was not cached, because {commandFileProblem}");

        // The run may have changed any file, so what was read before it is out of date.
        if (_task.Definition.Action is not null || ShouldStore)
            _cache.InvalidateAll();
        _cache.Keys.RecheckSources(_task.Project);

        var countsAsPassed = run.HasPassed && commandFileProblem is null;
        TryOrStopCaching(() => _run.Record(run, countsAsPassed));
        WhyNotStored = _run.WhyNotStored;
    }

    public override void Withdraw()
    {
        if (ShouldStore && Key is not null)
            Disk.Try(() => new EntryWriter(_cache, _outputs).Withdraw(Key));
    }

    private void Initialize(bool isReadOnly)
    {
        // A tool that tracks its own outputs needs the key even without the cache, to check its incremental build.
        // Any other task that is not cached gets its key after it has run, unless this is only a prediction.
        var needsKeyNow = WhyUncached is null || _outputs.Tool is not null || (isReadOnly && _cache.NeedsKey(_task));
        if (needsKeyNow)
            Key = TryBuildKey();

        if (WhyUncached is null && !isReadOnly)
            TryOrStopCaching(RemoveLinksToSources);
    }

    /// <summary>
    /// Deletes each link to sources that is in the place of an output folder. If another kind of link is there, the
    /// task is not cached.
    /// </summary>
    private void RemoveLinksToSources()
    {
        if (_outputs.RemoveLinksToSources() is { } remainingLink)
            WhyUncached = $"its output folder {remainingLink} is a link";
    }

    /// <summary>
    /// Builds the key, and adds the hashes of its files to <see cref="RunCache.InputContents"/>. If there can be no
    /// key, this returns null and sets <see cref="TaskCache.WhyUncached"/>.
    /// </summary>
    private TaskKey? TryBuildKey()
    {
        if (_task.LacksDependency)
        {
            WhyUncached ??= "the run leaves out something that it depends on";
            return null;
        }

        if (_task.KeyedDependencies.Any(dependency => _cache.GetResult(dependency) is null))
        {
            WhyUncached ??= "pando cannot vouch for a task that it depends on";
            return null;
        }

        TaskKey? key = null;
        TryOrStopCaching(() =>
            key = _cache.Keys.Build(_task, dependency => _cache.GetResult(dependency)!, _cancellation)
        );

        if (key is not null && _cache.InputContents is not null)
        {
            foreach (var file in key.Files)
                _cache.InputContents.TryAdd(file.State.Digest, true);
        }

        return key;
    }

    private FoundEntry? FindEntry() => WhyUncached is null && _cache.Options.CanRead ? _finder.Find(Key!) : null;

    private FoundEntry? FindEntryWithAllBlobs() =>
        FindEntry() is { } found && found.Restorer.HasAllBlobs(_cache.Store) ? found : null;

    /// <summary>
    /// Guesses what a task that would run will leave, so that its dependents can be predicted. For a cached task that
    /// is what it left last time, and for any other it is what is on disk now.
    /// </summary>
    private IReadOnlyList<OutputFile> GuessOutputsOfRun()
    {
        if (WhyUncached is null)
            return _outputs.LastRecord?.Outputs ?? [];

        IReadOnlyList<OutputFile> outputsOnDisk = [];
        TryOrStopCaching(() =>
        {
            var collector = OutputCollector.Start(_cache.Workspace, _outputs);
            outputsOnDisk = collector.Collect(hasPassed: true, writtenFiles: null, isInputContent: _ => false);
        });
        return outputsOnDisk;
    }

    private CacheExplanation Explain(bool isHit)
    {
        if (isHit)
            return new CacheExplanation(_task, IsHit: true, Reason: null, Changes: []);
        if (_finder.WhyUnusable is not null)
            return CacheExplanation.CreateMiss(_task, _finder.WhyUnusable);
        if (WhyUncached is not null)
            return CacheExplanation.CreateMiss(_task, $"it is not cached: {WhyUncached}");
        return CacheExplanation.CompareWithLastRun(_cache, _outputs, Key!);
    }

    /// <summary>If the file system refuses, this warns, and the task goes on without the cache.</summary>
    private void TryOrStopCaching(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            StopCaching(error);
        }
    }

    private void StopCaching(Exception error)
    {
        _checkout.Notices.Warn($"{_task} is not cached: {error.Message}");
        WhyUncached ??= error.Message;
    }

    /// <summary>
    /// Whether the task must not run over an old output that a program holds. An incremental build tool might take that
    /// file for up to date, and a release would bundle it.
    /// </summary>
    private bool FailsTask(Exception error) =>
        error is FileInUseException && (_outputs.Tool is not null || _task.Call.Release is not null);
}
