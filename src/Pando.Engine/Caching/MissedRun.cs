using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Observed;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Platform;
using Pando.Platform.Observing;

namespace Pando.Engine.Caching;

/// <summary>
/// The cache's part in a run of a task that did not hit: it clears the way, and then records what was left.
/// </summary>
/// <param name="cache">The run's cache.</param>
/// <param name="outputs">The task's outputs.</param>
/// <param name="key">The task's key, if it has one yet.</param>
/// <param name="shouldStore">Whether a trusted run is to become an entry.</param>
/// <param name="buildKeyAfterRun">Makes the key of a task that is not cached, for its dependents.</param>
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
internal sealed class MissedRun(
    RunCache cache,
    TaskOutputs outputs,
    TaskKey? key,
    bool shouldStore,
    Func<TaskKey?> buildKeyAfterRun
)
{
    private readonly PlannedTask _task = outputs.Task;
    private readonly Checkout _checkout = cache.Workspace.Checkout;
    private TaskKey? _key = key;

    /// <summary>Finds the files that the run left. Null if nothing needs them, or they cannot be read.</summary>
    private OutputCollector? _collector;

    /// <summary>Null unless the run is observed.</summary>
    private TaskObserver? _observer;

    /// <inheritdoc cref="TaskCache.WhyNotStored"/>
    public string? WhyNotStored { get; private set; }

    /// <summary>Deletes old outputs, and notes which files exist before the run.</summary>
    public void Prepare()
    {
        ObservationNotices.ReportRefusal(_checkout.Notices, _task, shouldStore, cache.Options);
        if (shouldStore && _task.WhyUnobserved is null)
            _observer = new TaskObserver(cache, outputs, _key!);

        // Deleting the last run's outputs is part of writing them again.
        foreach (var output in outputs.LastRecord?.Outputs ?? [])
            cache.Observation.Generated.OnWriting(_task, output.Path, isNew: false);

        // Old outputs must end up neither in a cache entry nor in what 'pando release' makes.
        var cleaner = new OutputCleaner(cache.Workspace, outputs);
        var isRelease = _task.Call.Release is not null;
        if (shouldStore || isRelease)
            cleaner.CleanDeclaredOutputs();
        if (outputs.Tool is { } tool)
            cleaner.CleanToolOutputs(tool, _key, () => _observer?.TryBuildOnLastRun() ?? true);

        // A tool that builds on its last run skips the steps that are up to date, and so would not write these again.
        if (_observer is { BuildsOnLastRun: false })
            outputs.Observed.DeleteBeforeRun();

        if (cache.NeedsKey(_task) || !outputs.Declared.IsEmpty)
            _collector = OutputCollector.Start(cache.Workspace, outputs);
    }

    /// <inheritdoc cref="TaskCache.StartObservation"/>
    public Observation? StartObservation(Action<string> onInterference) => _observer?.Start(onInterference);

    /// <summary>Records what the run left, and stores it if it can be trusted.</summary>
    public void Record(FinishedRun run, bool countsAsPassed)
    {
        var files = _collector?.Collect(countsAsPassed, run.Result.WrittenFiles, IsInputContent) ?? [];
        cache.Conflicts.Add(_task, files);
        var observed = run.Observation is null ? null : _observer?.Analyze(run.Observation, run.IsBatched);
        if (observed is not null)
        {
            files = [.. files.Concat(observed.Outputs).OrderBy(file => file.Path)];
            ObservedReads.Remember(cache, _task, observed.Inputs.Paths);
        }

        // The outputs of a failed or untrusted run are recorded too, so that a later run may delete them.
        var isTrusted = countsAsPassed && VerifyRun() && VerifyObservation(observed);
        if (isTrusted)
            RecordTrustedRun(run, files, observed);
        else
            RecordInCheckout(key: null, run, files);
    }

    /// <summary>
    /// Returns whether the run can still be trusted. It may set <see cref="WhyNotStored"/>.
    /// </summary>
    private bool VerifyObservation(ObservedRun? observed)
    {
        if (!shouldStore)
            return !_task.IsAutoCached;

        var verdict = ObservationVerdict.Decide(cache.Workspace, _task, observed);
        WhyNotStored = verdict.WhyNotStored;
        verdict.Report(cache.Workspace, _task);
        if (observed is not null && _task.IsAutoCached)
            _key = _key! with { ObservedInputs = observed.Inputs.Hash };
        return verdict.IsTrusted;
    }

    /// <summary>Writes the record, gives the dependents the result, and stores an entry if it should.</summary>
    private void RecordTrustedRun(FinishedRun run, List<OutputFile> files, ObservedRun? observed)
    {
        var writer = new EntryWriter(cache, outputs);
        var isTiedToPath = shouldStore && writer.IsTiedToCheckoutPath(files);
        RecordInCheckout(_key, run, files);

        // A task that is not cached may change its own inputs, as a formatter does, so its key is made after the run.
        if (_key is null && cache.NeedsKey(_task))
            _key = buildKeyAfterRun();
        if (_key is null)
            return;

        var recorder = new ResultRecorder(cache, outputs);
        var inputs = recorder.GetInputsToVerify(_key);
        var snapshots = _collector!.Snapshots;
        if (!shouldStore)
        {
            recorder.PassToDependents(_key, files, snapshots, inputs);
            return;
        }

        // An entry for any checkout leaves out the tool's bookkeeping files, which may contain this checkout's path.
        // Dependents hash only the outputs in the entry, so that their keys are the same after a hit as after a run.
        var entryFiles = isTiedToPath ? files : writer.ExcludeBookkeeping(files);
        recorder.PassToDependents(_key, entryFiles, snapshots, inputs);

        // A hit could not replay a log that is not whole.
        if (run.Log.IsIncomplete || WhyNotStored is not null)
            return;

        var entryKey = isTiedToPath ? _key.HashWithCheckoutPath(_checkout.Root) : _key.Hash;
        writer.Write(_key, entryKey, run, entryFiles, snapshots, inputs, observed);
    }

    /// <summary>The new record goes on naming the previous entry, until an entry of this run is stored.</summary>
    private void RecordInCheckout(TaskKey? key, FinishedRun run, List<OutputFile> files)
    {
        var lastEntryKey = outputs.LastRecord?.EntryKey ?? default;
        new ResultRecorder(cache, outputs).RecordInCheckout(key, lastEntryKey, run.Duration, files);
    }

    private bool IsInputContent(Digest digest) => cache.InputContents!.ContainsKey(digest);

    /// <summary>
    /// Returns whether a passing run's own inputs stayed the same and its outputs are known. Reports it if not.
    /// </summary>
    private bool VerifyRun()
    {
        var changedInput = _key?.Snapshot.FindOwnChange(_checkout.Digests);
        if (changedInput is not null && shouldStore)
            EntryCommitter.WarnOfChangedInput(_checkout.Notices, _task.Id, changedInput.Value);

        if (_collector?.WhyUnreliable is { } reason)
            _checkout.Notices.Debug($"{_task} was not stored: {reason}");

        return changedInput is null && _collector is { WhyUnreliable: null };
    }
}
