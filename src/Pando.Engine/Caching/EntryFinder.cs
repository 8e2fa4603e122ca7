using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Platform;

namespace Pando.Engine.Caching;

/// <summary>An entry that has not expired, and that is safe to restore in this checkout.</summary>
/// <param name="Entry">The entry.</param>
/// <param name="Source">Which cache it was found in.</param>
/// <param name="Restorer">Restores its outputs.</param>
/// <param name="Slot">The key that was looked up. It is the entry's own, unless observed inputs led on from it.</param>
internal readonly record struct FoundEntry(CacheEntry Entry, CacheStatus Source, OutputRestorer Restorer, Digest Slot);

/// <summary>
/// Looks for a usable cache entry of one task, first in the local store and then in the remote cache. A portable entry
/// is valid in a checkout at any path, and is stored under the hash of the task's key. Any other is stored under a hash
/// that includes the checkout's path, so both hashes may be tried. Each names an <see cref="EntrySlot"/>.
/// </summary>
internal sealed class EntryFinder(RunCache cache, TaskOutputs outputs)
{
    /// <summary>Why the last entry that was found cannot be used, or null.</summary>
    public string? WhyUnusable { get; private set; }

    private Checkout Checkout => cache.Workspace.Checkout;

    /// <summary>
    /// False if the task's build tool always writes the checkout's path into its outputs, unless the config declares
    /// the task portable anyway.
    /// </summary>
    private bool CanBePortable =>
        outputs.Tool is not { MayBePortable: false } || outputs.Task.Definition.Settings is { IsPortable: true };

    /// <summary>Returns null on a miss. A remote entry's blobs are downloaded, but no output is restored yet.</summary>
    public FoundEntry? Find(TaskKey key)
    {
        var localEntry = FindIn(CacheStatus.Local, key);
        if (localEntry is not null || cache.Remote is null)
            return localEntry;
        return FindIn(CacheStatus.Remote, key);
    }

    /// <summary>Lists the entries of a slot whose observed inputs are as they are now, newest first.</summary>
    public IEnumerable<CacheEntry> FindMatches(CacheStatus source, Digest slot)
    {
        if (ReadEntry(source, slot) is not { } head)
            yield break;

        foreach (var paths in head.PathSets)
        {
            if (cache.Observation.Reader.Read(paths, outputs) is not { HasSameKinds: true } state)
                continue;

            // The head is the newer of two entries that saw the same.
            if (state.Hash == head.Observation?.Hash)
                yield return head;

            var entry = ReadEntry(source, EntrySlot.GetKey(slot, state.Hash));
            if (entry?.Observation is { } observation && observation.Hash == state.Hash)
            {
                yield return entry with
                {
                    Observation = observation with { Paths = paths },
                };
            }
        }

        if (!head.IsIndex && HasSameObservedInputs(head))
            yield return head;
    }

    private FoundEntry? FindIn(CacheStatus source, TaskKey key)
    {
        var portableEntry = CanBePortable ? FindInSlot(source, key.Hash) : null;
        return portableEntry ?? FindInSlot(source, key.HashWithCheckoutPath(Checkout.Root));
    }

    private FoundEntry? FindInSlot(CacheStatus source, Digest slot)
    {
        foreach (var entry in FindMatches(source, slot))
        {
            var restorer = OutputRestorer.Prepare(Checkout, outputs, entry);
            WhyUnusable = FindWhyRefused(entry) ?? restorer.WhyUnusable;
            if (WhyUnusable is null)
                return new FoundEntry(entry, source, restorer, slot);

            Checkout.Notices.Debug($"{outputs.Task} runs again: {WhyUnusable}");
        }

        return null;
    }

    private bool HasSameObservedInputs(CacheEntry entry) =>
        entry.Observation is not { } observation
        || cache.Observation.Reader.Read(observation.Paths, outputs)?.Hash == observation.Hash;

    private string? FindWhyRefused(CacheEntry entry)
    {
        if (HasExpired(entry))
            return "its entry has expired";

        if (outputs.Task.NeedsObservation && entry.Observation is not { IsComplete: true })
            return "its stored run was not observed in full, which the config requires";
        return null;
    }

    private CacheEntry? ReadEntry(CacheStatus source, Digest entryKey) =>
        source == CacheStatus.Remote ? cache.Remote!.Fetch(entryKey, outputs) : cache.Store.FindEntry(entryKey);

    private bool HasExpired(CacheEntry entry) =>
        outputs.Task.Definition.Settings?.Expires is { } maxAge && DateTime.UtcNow - entry.StoredAt >= maxAge;
}
