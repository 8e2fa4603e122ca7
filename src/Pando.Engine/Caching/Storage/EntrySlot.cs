using Pando.Platform;

namespace Pando.Engine.Caching.Storage;

/// <summary>
/// Arranges the entries of runs that had one key but saw different files. The entry under the key itself is the "head".
/// It lists the most recent <see cref="PathSet"/>s of the others, each of which is stored under a hash of the key and
/// of its observed inputs. The local store and a remote one use the same arrangement.
/// </summary>
/// <remarks>
/// Most keys only ever have one run, so the head is that run's own entry, and a hit reads one file. A key that holds no
/// sources has many runs, so its head is an "index", which is no run at all.
/// </remarks>
internal static class EntrySlot
{
    private const int MaxPathSets = 8;

    /// <summary>The key of an entry that is not the head.</summary>
    public static Digest GetKey(Digest slot, Digest observedInputs) =>
        Digest.Compute([slot.ToString(), observedInputs.ToString()]);

    /// <summary>
    /// Returns what to write, in order: the entry under its final key, and then the head if it changes.
    /// </summary>
    /// <param name="entry">The entry to store, with the key of the slot.</param>
    /// <param name="head">What the store has under that key.</param>
    /// <param name="usesIndex">Whether an observed entry never becomes the head.</param>
    public static List<CacheEntry> Arrange(CacheEntry entry, CacheEntry? head, bool usesIndex)
    {
        if (entry.Observation is not { } observation)
            return [entry];

        var replacesHead =
            head is null or { IsIndex: false, Observation: null } || head.Observation?.Hash == observation.Hash;
        if (replacesHead && !usesIndex)
            return [entry with { PathSets = head?.PathSets ?? [] }];

        var other = entry with { Key = GetKey(entry.Key, observation.Hash), PathSets = [] };
        if (head is { PathSets: [var newest, ..] } && newest.IsSameAs(observation.Paths))
            return [other];

        head ??= CreateIndex(entry);
        var olderSets = head.PathSets.Where(set => !set.IsSameAs(observation.Paths)).Take(MaxPathSets - 1);
        return [other, head with { PathSets = [observation.Paths, .. olderSets] }];
    }

    public static CacheEntry CreateIndex(CacheEntry entry) =>
        new(entry.Key, entry.Task, entry.Root, TimeSpan.Zero, Outputs: [], Parts: default, StoredLog.Empty)
        {
            IsIndex = true,
        };
}
