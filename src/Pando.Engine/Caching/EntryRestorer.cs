using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Observed;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching;

/// <summary>
/// Handles a cache hit of one task. It restores the entry's outputs, replays its log, copies the entry to whichever of
/// the local and remote caches may lack it, and records the result.
/// </summary>
/// <remarks>It is a struct so that a hit allocates less: a large run has thousands of them.</remarks>
internal readonly struct EntryRestorer(RunCache cache, TaskOutputs outputs)
{
    /// <summary>Returns false if a stored file (a blob) is missing or damaged, so that the task must run.</summary>
    /// <exception cref="IOException">An output cannot be written.</exception>
    public bool TryRestore(FoundEntry found, TaskKey key, Action<ReadOnlySpan<byte>> writeLog)
    {
        var (entry, source, restorer, slot) = found;
        var checkout = cache.Workspace.Checkout;
        var task = outputs.Task;

        foreach (var output in restorer.OutputsToWrite)
            cache.Observation.Generated.OnWriting(task, output.Path, isNew: output.IsObserved);

        if (!entry.Log.IsIntact(cache.Store) || !restorer.TryRestore(cache.Store))
        {
            cache.Store.HasSeenDamage = true;
            checkout.Notices.Debug($"{task} runs again: some of its entry is missing or damaged");
            return false;
        }

        cache.InputReader.Invalidate(restorer.ChangedPaths, task.Project);
        if (restorer.ChangedPaths.Exists(IsUndeclaredSource))
            checkout.Sources.MarkListingStale();
        cache.Observation.Reader.Invalidate(restorer.ChangedPaths);
        entry.Log.Replay(cache.Store, entry.Root, checkout.Root.Folder, cache.Options.WantsColour, writeLog);

        var entryInSlot = entry.Key == slot ? entry : entry with { Key = slot };
        var localKey = source == CacheStatus.Remote ? SaveLocally(entryInSlot) : MarkUsed(entry, slot);
        cache.Sharing.Share(entryInSlot, outputs, source, localKey);
        cache.Conflicts.Add(task, entry.Outputs);

        var recorder = new ResultRecorder(cache, outputs);
        if (!IsRecordUpToDate(entry, localKey, key))
        {
            recorder.RecordInCheckout(key, localKey, entry.Duration, entry.Outputs);
            if (entry.Observation is { } observation)
                ObservedReads.Remember(cache, task, observation.Paths);
        }

        var keyForDependents = task.IsAutoCached ? key with { ObservedInputs = entry.Observation!.Hash } : key;
        recorder.PassToDependents(keyForDependents, entry.Outputs, restorer.Snapshots, recorder.GetInputsToVerify(key));
        return true;
    }

    /// <summary>An observed output that git does not ignore is a source to the project's other tasks.</summary>
    private bool IsUndeclaredSource(WorkspacePath path) =>
        !outputs.IsOutput(path) && !cache.Workspace.Checkout.Sources.IsIgnored(path);

    /// <summary>Returns the key that the local store has the entry under.</summary>
    private Digest SaveLocally(CacheEntry entry)
    {
        var store = cache.Store;
        var usesIndex = outputs.Task.IsAutoCached;
        var localKey = entry.Key;
        cache.Committer.TryWrite(() => localKey = store.PutInSlot(entry, usesIndex));
        return localKey;
    }

    private Digest MarkUsed(CacheEntry entry, Digest slot)
    {
        // Eviction keeps the newest, and an entry cannot be found without the head of its slot.
        cache.Store.MarkUsed(entry.Key);
        if (entry.Key != slot)
            cache.Store.MarkUsed(slot);
        return entry.Key;
    }

    /// <summary>
    /// Whether the checkout's record of the task already describes this entry, so that it need not be written again.
    /// The two keys differ if the entry is valid only at this checkout's path.
    /// </summary>
    private bool IsRecordUpToDate(CacheEntry entry, Digest localKey, TaskKey key)
    {
        var record = outputs.LastRecord;
        if (record is null || record.EntryKey != localKey || record.Key != key.Hash)
            return false;

        var recordedContents = record.Outputs.Select(output => output.Digest);
        return recordedContents.SequenceEqual(entry.Outputs.Select(output => output.Digest));
    }
}
