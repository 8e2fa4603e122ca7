using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Platform;

namespace Pando.Engine.Caching;

/// <summary>An entry that has not expired, and that is safe to restore in this checkout.</summary>
/// <param name="Entry">The entry.</param>
/// <param name="Source">Which cache it was found in.</param>
/// <param name="Restorer">Restores its outputs.</param>
internal readonly record struct FoundEntry(CacheEntry Entry, CacheStatus Source, OutputRestorer Restorer);

/// <summary>
/// Looks for a usable cache entry of one task, first in the local store and then in the remote cache. A portable entry
/// is valid in a checkout at any path, and is stored under the hash of the task's key. Any other is stored under a hash
/// that includes the checkout's path, so both hashes may be tried.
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

    /// <summary>If this cache has a portable entry, no other is tried, even if that one is unusable.</summary>
    private FoundEntry? FindIn(CacheStatus source, TaskKey key)
    {
        var portableEntry = CanBePortable ? ReadEntry(source, key.Hash) : null;
        var entry = portableEntry ?? ReadEntry(source, key.HashWithCheckoutPath(Checkout.Root));
        if (entry is null)
            return null;

        var restorer = OutputRestorer.Prepare(Checkout, outputs, entry);
        WhyUnusable = HasExpired(entry) ? "its entry has expired" : restorer.WhyUnusable;
        if (WhyUnusable is null)
            return new FoundEntry(entry, source, restorer);

        Checkout.Notices.Debug($"{outputs.Task} runs again: {WhyUnusable}");
        return null;
    }

    private CacheEntry? ReadEntry(CacheStatus source, Digest entryKey) =>
        source == CacheStatus.Remote ? cache.Remote!.Fetch(entryKey, outputs) : cache.Store.FindEntry(entryKey);

    private bool HasExpired(CacheEntry entry) =>
        outputs.Task.Definition.Settings?.Expires is { } maxAge && DateTime.UtcNow - entry.StoredAt >= maxAge;
}
