using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

internal sealed record StoreSize(int Entries, long Bytes);

/// <summary>Measures the local cache, and keeps it within its size. A run that loses an entry or a blob to this only misses.</summary>
internal sealed class StoreMaintenance(LocalStore store)
{
    /// <summary>How long a file that no entry names is left alone: a running pando stores a task's blobs before its entry.</summary>
    private static readonly long OrphanGrace = (long)TimeSpan.FromMinutes(30).TotalNanoseconds;

    private string Ledger => Path.Join(store.Folder, "size");

    public StoreSize Measure()
    {
        var entries = FilesIn(store.EntriesFolder);
        return new(
            entries.Count(file => Digest.TryParse(Path.GetFileName(file.Key), out _)),
            entries.Concat(FilesIn(store.BlobsFolder)).Sum(file => file.Value.Size)
        );
    }

    /// <summary>The whole entries, most recently used first.</summary>
    public IEnumerable<CacheEntry> Entries() =>
        FilesIn(store.EntriesFolder)
            .OrderByDescending(file => file.Value.Modified)
            .Select(file => Digest.TryParse(Path.GetFileName(file.Key), out var key) ? store.Find(key) : null)
            .OfType<CacheEntry>();

    /// <summary>Adds what a run stored to a running total, so that the cache is measured only when it may be too large.</summary>
    public void Account(long maxSize, Notices notices)
    {
        var added = store.TakeAdded();
        if (added == 0)
            return;
        using var turn = TakeTurn(notices);
        var total = long.TryParse(TextFile.TryRead(Ledger), out var known) ? known + added : Measure().Bytes;

        // Going a little below the limit spares the next runs from pruning again.
        if (total > maxSize)
            Keep(_ => true, maxSize - (maxSize / 10));
        else
            File.WriteAllText(Ledger, $"{total}");
    }

    /// <summary>Removes damaged entries, those that are not wanted, and then the least recently used until the rest fit. Returns what it removed.</summary>
    public StoreSize Prune(Func<CacheEntry, bool> wanted, long maxSize, Notices notices)
    {
        if (!Directory.Exists(store.Folder))
            return new(0, 0);
        using var turn = TakeTurn(notices);
        return Keep(wanted, maxSize);
    }

    private static Dictionary<string, FileStamp> FilesIn(string folder) =>
        Disk.List(folder)
            .SelectMany(shard =>
                Disk.List(Path.Join(folder, shard.Name)).Select(file => Path.Join(folder, shard.Name, file.Name))
            )
            .ToDictionary(path => path, FileStamp.Of);

    private IDisposable? TakeTurn(Notices notices) =>
        FileLock.Take("the lock of the local cache", () => Path.Join(store.Folder, "lock"), notices);

    private StoreSize Keep(Func<CacheEntry, bool> wanted, long maxSize)
    {
        var files = FilesIn(store.EntriesFolder).Concat(FilesIn(store.BlobsFolder)).ToDictionary();
        var (kept, dropped) = (new HashSet<string>(), new HashSet<string>());
        var (size, isFull) = (0L, false);
        foreach (var entry in Entries())
        {
            var paths = entry.Blobs.Select(store.BlobPath).Append(store.EntryPath(entry.Key)).Distinct().ToList();
            var more = paths.Where(path => !kept.Contains(path)).Sum(path => files.GetValueOrDefault(path).Size);

            // One entry that could never fit must not push out all those behind it.
            var keep = wanted(entry) && more <= maxSize && !(isFull = isFull || size + more > maxSize);
            (keep ? kept : dropped).UnionWith(paths);
            size += keep ? more : 0;
        }

        var removed = new StoreSize(0, 0);
        foreach (var (path, stamp) in files.Where(file => !kept.Contains(file.Key)))
        {
            var isEntry =
                path.StartsWith(store.EntriesFolder, StringComparison.Ordinal)
                && !path.EndsWith(".tmp", StringComparison.Ordinal);
            if (
                (
                    isEntry
                    || dropped.Contains(path)
                    || size + stamp.Size > maxSize
                    || stamp.Modified < FileStamp.Now - OrphanGrace
                ) && Disk.TryDelete(path)
            )
            {
                removed = new(removed.Entries + (isEntry ? 1 : 0), removed.Bytes + stamp.Size);
            }
            else
            {
                size += stamp.Size;
            }
        }

        File.WriteAllText(Ledger, $"{size}");
        return removed;
    }
}
