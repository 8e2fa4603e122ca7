using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Observed;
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
/// The cache of a task in <see cref="CacheMode.Restore"/>. It makes the task's key, and decides when an entry is
/// restored or stored. A task that is not cached goes through it too, since its dependents may need its result. A file
/// that cannot be read or written causes a miss, and never fails the run.
/// </summary>
/// <remarks>
/// <para>
/// A run can leave three things. The "record" notes its outputs in this checkout, even if it failed. The "result" is
/// what the keys of its dependents are made from. The "entry" is what the cache stores and a hit restores. Only a
/// "trusted" run gives the last two: one that passed, whose inputs did not change, and whose outputs are known.
/// </para>
/// <para>
/// The task's "tool" is a build tool that keeps its own list of outputs and skips work by timestamps, as MSBuild does.
/// Most tasks have none. An entry is "tied to the path" if its outputs are valid only in a checkout at this path.
/// </para>
/// </remarks>
internal sealed class StoredResultCache : TaskCache
{
    private readonly RunCache _cache;
    private readonly PlannedTask _task;
    private readonly Checkout _checkout;
    private readonly TaskOutputs _outputs;
    private readonly EntryFinder _finder;
    private readonly CancellationToken _cancellation;

    /// <summary>
    /// Finds the files that the run left. <see cref="PrepareRun"/> sets it, unless nothing needs the task's outputs or
    /// they cannot be read.
    /// </summary>
    private OutputCollector? _collector;

    /// <summary><see cref="PrepareRun"/> sets it if the run is to be observed.</summary>
    private TaskObserver? _observer;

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
        try
        {
            PrepareOutputs();
        }
        catch (Exception error) when (Disk.IsFailure(error) && !FailsTask(error))
        {
            StopCaching(error);
        }
    }

    public override Observation? StartObservation(Action<string> onPrivilegedProgram) =>
        ShouldStore ? _observer?.Start(onPrivilegedProgram) : null;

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
        TryOrStopCaching(() => RecordRun(run, countsAsPassed));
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

    /// <summary>Deletes old outputs, and notes which files exist before the run.</summary>
    private void PrepareOutputs()
    {
        if (WhyUncached is not null)
            _checkout.Notices.Debug($"{_task} is not cached: {WhyUncached}");

        ObservationNotices.ReportRefusal(_checkout.Notices, _task, ShouldStore, _cache.Options);
        if (ShouldStore && _task.WhyUnobserved is null)
            _observer = new TaskObserver(_cache, _outputs, Key!);

        // Deleting the last run's outputs is part of writing them again.
        foreach (var output in _outputs.LastRecord?.Outputs ?? [])
            _cache.Observation.Generated.OnWriting(_task, output.Path, isNew: false);

        // Old outputs must end up neither in a cache entry nor in what 'pando release' makes.
        var cleaner = new OutputCleaner(_cache.Workspace, _outputs);
        var isRelease = _task.Call.Release is not null;
        if (ShouldStore || isRelease)
            cleaner.CleanDeclaredOutputs();
        if (_observer is not null)
            _outputs.Observed.DeleteBeforeRun();
        if (_outputs.Tool is { } tool)
            cleaner.CleanToolOutputs(tool, Key, () => _observer?.TryBuildOnLastRun() ?? true);

        if (_cache.NeedsKey(_task) || !_outputs.Declared.IsEmpty)
            _collector = OutputCollector.Start(_cache.Workspace, _outputs);
    }

    private void RecordRun(FinishedRun run, bool countsAsPassed)
    {
        var files = _collector?.Collect(countsAsPassed, run.Result.WrittenFiles, IsInputContent) ?? [];
        _cache.Conflicts.Add(_task, files);
        var observed = run.Observation is null ? null : _observer?.Analyze(run.Observation, run.IsBatched);
        if (observed is not null)
        {
            files = [.. files.Concat(observed.Outputs).OrderBy(file => file.Path)];
            ObservedReads.Remember(_cache, _task, observed.Inputs.Paths);
        }

        // The outputs of a failed or untrusted run are recorded too, so that a later run may delete them.
        var isTrusted = countsAsPassed && VerifyRun() && VerifyObservation(observed);
        if (isTrusted)
            RecordTrustedRun(run, files, observed);
        else
            RecordInCheckout(key: null, run, files);
    }

    /// <summary>
    /// Returns whether the run can still be trusted. It may set <see cref="TaskCache.WhyNotStored"/>.
    /// </summary>
    private bool VerifyObservation(ObservedRun? observed)
    {
        if (!ShouldStore)
            return !_task.IsAutoCached;

        var verdict = ObservationVerdict.Decide(_cache.Workspace, _task, observed);
        WhyNotStored = verdict.WhyNotStored;
        verdict.Report(_cache.Workspace, _task);
        if (observed is not null && _task.IsAutoCached)
            Key = Key! with { ObservedInputs = observed.Inputs.Hash };
        return verdict.IsTrusted;
    }

    /// <summary>Writes the record, gives the dependents the result, and stores an entry if it should.</summary>
    private void RecordTrustedRun(FinishedRun run, List<OutputFile> files, ObservedRun? observed)
    {
        var writer = new EntryWriter(_cache, _outputs);
        var isTiedToPath = ShouldStore && writer.IsTiedToCheckoutPath(files);
        RecordInCheckout(Key, run, files);

        // A task that is not cached may change its own inputs, as a formatter does, so its key is made after the run.
        if (Key is null && _cache.NeedsKey(_task))
            Key = TryBuildKey();
        if (Key is null)
            return;

        var recorder = new ResultRecorder(_cache, _outputs);
        var inputs = recorder.GetInputsToVerify(Key);
        var snapshots = _collector!.Snapshots;
        if (!ShouldStore)
        {
            recorder.PassToDependents(Key, files, snapshots, inputs);
            return;
        }

        // An entry for any checkout leaves out the tool's bookkeeping files, which may contain this checkout's path.
        // Dependents hash only the outputs in the entry, so that their keys are the same after a hit as after a run.
        var entryFiles = isTiedToPath ? files : writer.ExcludeBookkeeping(files);
        recorder.PassToDependents(Key, entryFiles, snapshots, inputs);

        // A hit could not replay a log that is not whole.
        if (run.Log.IsIncomplete || WhyNotStored is not null)
            return;

        var entryKey = isTiedToPath ? Key.HashWithCheckoutPath(_checkout.Root) : Key.Hash;
        writer.Write(Key, entryKey, run, entryFiles, snapshots, inputs, observed);
    }

    /// <summary>The new record goes on naming the previous entry, until an entry of this run is stored.</summary>
    private void RecordInCheckout(TaskKey? key, FinishedRun run, List<OutputFile> files)
    {
        var lastEntryKey = _outputs.LastRecord?.EntryKey ?? default;
        new ResultRecorder(_cache, _outputs).RecordInCheckout(key, lastEntryKey, run.Duration, files);
    }

    private bool IsInputContent(Digest digest) => _cache.InputContents!.ContainsKey(digest);

    /// <summary>
    /// Returns whether a passing run's own inputs stayed the same and its outputs are known. Reports it if not.
    /// </summary>
    private bool VerifyRun()
    {
        var changedInput = Key?.Snapshot.FindOwnChange(_checkout.Digests);
        if (changedInput is not null && ShouldStore)
            EntryCommitter.WarnOfChangedInput(_checkout.Notices, _task.Id, changedInput.Value);

        if (_collector?.WhyUnreliable is { } reason)
            _checkout.Notices.Debug($"{_task} was not stored: {reason}");

        return changedInput is null && _collector is { WhyUnreliable: null };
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
