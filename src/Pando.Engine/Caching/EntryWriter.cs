using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Observed;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching;

/// <summary>
/// Turns a passing run of one task into a cache entry, and removes that entry after a failure.
/// </summary>
/// <remarks>
/// An entry is either portable or tied to one checkout. A portable entry is stored under the hash of the task's key,
/// and hits in any checkout. If the outputs contain the checkout's path, the entry is stored under a hash of the key
/// and that path, so that it hits only there. The caller first asks <see cref="IsTiedToCheckoutPath"/>. For a portable
/// entry it then applies <see cref="ExcludeBookkeeping"/>, and last it calls <see cref="Write"/>.
/// </remarks>
internal sealed class EntryWriter(RunCache cache, TaskOutputs outputs)
{
    private PlannedTask Task => outputs.Task;

    private Checkout Checkout => cache.Workspace.Checkout;

    /// <summary>Whether the outputs are valid only in a checkout at this path.</summary>
    public bool IsTiedToCheckoutPath(List<OutputFile> files)
    {
        if (Task.Definition.Settings is { IsPortable: true })
            return false;
        if (outputs.Tool is { MayBePortable: false })
            return true;
        return files.Exists(file => !IsBookkeeping(file) && CheckoutPathSearch.ContainsPath(file, Checkout.Root));
    }

    /// <summary>
    /// Returns the outputs for a portable entry. It leaves out bookkeeping files, which only save the tool time in its
    /// next run, since they may contain the checkout's path.
    /// </summary>
    public List<OutputFile> ExcludeBookkeeping(List<OutputFile> files) =>
        outputs.Tool is null ? files : files.FindAll(file => !IsBookkeeping(file));

    /// <summary>
    /// Stores the run's blobs (file contents), and hands its entry to the <see cref="EntryCommitter"/>, unless an
    /// output has changed since it was hashed.
    /// </summary>
    /// <param name="key">The task's key.</param>
    /// <param name="entryKey">The key's hash, or for a tied entry the hash of the key and the path.</param>
    /// <param name="run">The run.</param>
    /// <param name="files">The outputs to store.</param>
    /// <param name="snapshots">The outputs as they were when they were hashed.</param>
    /// <param name="inputs">The files that must not have changed during the run.</param>
    /// <param name="observed">Null if the run was not observed.</param>
    public void Write(
        TaskKey key,
        Digest entryKey,
        FinishedRun run,
        List<OutputFile> files,
        List<FileSnapshot> snapshots,
        InputSnapshot inputs,
        ObservedRun? observed
    )
    {
        if (!outputs.Declared.IsEmpty && files.TrueForAll(file => file.IsObserved))
        {
            var patterns = string.Join(", ", Task.Definition.Outputs);
            Checkout.Notices.Warn(
                $"{Task} left no file that its outputs match ({patterns}), so a hit will restore none."
            );
        }

        // If the store cannot be written, TryWrite warns, and the entry stays null.
        CacheEntry? entry = null;
        cache.Committer.TryWrite(() => entry = StoreBlobs(key, entryKey, run, files, observed));
        if (entry is null)
            return;

        // The outputs are checked now, and not later with the inputs, since a later task is free to change them.
        var haveOutputsChanged =
            InputSnapshot.HasAnyChanged(snapshots, Checkout.Digests)
            || files.Exists(file => file.IsObserved && !file.Matches(Checkout.Digests.GetState(file.Path)));
        if (!haveOutputsChanged)
            cache.Committer.Add(Task.Id, inputs, () => Store(entry));
    }

    /// <summary>Removes the task's entries for this key: both the portable one and the one for this checkout.</summary>
    public void Withdraw(TaskKey key)
    {
        Withdraw(key.Hash);
        Withdraw(key.HashWithCheckoutPath(Checkout.Root));
    }

    /// <summary>An entry whose run saw other files than this one did stays.</summary>
    private void Withdraw(Digest slot)
    {
        var finder = new EntryFinder(cache, outputs);
        var matches = finder.FindMatches(CacheStatus.Local, slot).ToList();
        foreach (var entry in matches)
        {
            FileChanges.TryDelete(cache.Store.GetEntryPath(entry.Key));

            // The other entries cannot be found without the head's list.
            if (entry.PathSets.Count > 0)
                cache.Store.PutEntry(EntrySlot.CreateIndex(entry) with { PathSets = entry.PathSets });
        }

        // A run with --force skipped the lookup, so the remote cache may have an entry. An unforced run already missed
        // remotely, so there is nothing to withdraw there.
        if (cache.Options.CanRead || cache.Remote is not { CanWrite: true } remote)
            return;

        matches.AddRange(finder.FindMatches(CacheStatus.Remote, slot));
        foreach (var key in matches.Select(entry => entry.Key).Append(slot).Distinct())
            remote.Withdraw(key);
    }

    private bool IsBookkeeping(OutputFile file) => outputs.Tool is not null && outputs.Tool.IsBookkeeping(file.Path);

    /// <summary>Returns the entry that refers to the blobs. The entry itself is not stored yet.</summary>
    private CacheEntry StoreBlobs(
        TaskKey key,
        Digest entryKey,
        FinishedRun run,
        List<OutputFile> files,
        ObservedRun? observed
    )
    {
        var store = cache.Store;
        foreach (var file in files)
        {
            if (file.IsFile)
                store.PutFile(Checkout.Root.ToAbsolute(file.Path), file.Digest, file.Size);
        }

        var parts = StoredParts.Write([.. key.Parts, .. observed?.Parts ?? []], store);
        var log = StoredLog.Create(run.Log, cache.Options.WantsColour, store);
        return new CacheEntry(entryKey, Task.Id, Checkout.Root.Folder, run.Duration, files, parts, log)
        {
            Observation = observed?.Inputs,
        };
    }

    private void Store(CacheEntry entry)
    {
        var localKey = cache.Store.PutInSlot(entry, usesIndex: Task.IsAutoCached);

        // ResultRecorder made this record of the run before the entry was written.
        var record = cache.Records.Find(Task)!;
        cache.Records.Set(Task, record with { EntryKey = localKey });

        // The entry comes from a miss, so it is new, and replaces any that the remote cache has.
        cache.Sharing.Share(entry, outputs, CacheStatus.Miss, localKey);
    }
}
