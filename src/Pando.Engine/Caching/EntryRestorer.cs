using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;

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
        var (entry, source, restorer) = found;
        var checkout = cache.Workspace.Checkout;
        var task = outputs.Task;

        if (!entry.Log.IsIntact(cache.Store) || !restorer.TryRestore(cache.Store))
        {
            cache.Store.HasSeenDamage = true;
            checkout.Notices.Debug($"{task} runs again: some of its entry is missing or damaged");
            return false;
        }

        cache.InputReader.Invalidate(restorer.ChangedPaths, task.Project);
        entry.Log.Replay(cache.Store, entry.Root, checkout.Root.Folder, cache.Options.WantsColour, writeLog);

        if (source == CacheStatus.Remote)
            SaveLocally(entry);
        else
            cache.Store.MarkUsed(entry.Key);
        cache.Sharing.Share(entry, outputs, source);
        cache.Conflicts.Add(task, entry.Outputs);

        var recorder = new ResultRecorder(cache, outputs);
        if (!IsRecordUpToDate(entry, key))
            recorder.RecordInCheckout(key, entry.Key, entry.Duration, entry.Outputs);
        recorder.PassToDependents(key, entry.Outputs, restorer.Snapshots, recorder.GetInputsToVerify(key));
        return true;
    }

    private void SaveLocally(CacheEntry entry)
    {
        var store = cache.Store;
        cache.Committer.TryWrite(() => store.PutEntry(entry));
    }

    /// <summary>
    /// Whether the checkout's record of the task already describes this entry, so that it need not be written again.
    /// The two keys differ if the entry is valid only at this checkout's path.
    /// </summary>
    private bool IsRecordUpToDate(CacheEntry entry, TaskKey key)
    {
        var record = outputs.LastRecord;
        if (record is null || record.EntryKey != entry.Key || record.Key != key.Hash)
            return false;

        var recordedContents = record.Outputs.Select(output => output.Digest);
        return recordedContents.SequenceEqual(entry.Outputs.Select(output => output.Digest));
    }
}
