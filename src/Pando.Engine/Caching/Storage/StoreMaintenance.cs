using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>
/// Lists and measures the local cache, and evicts entries on request or to keep it within its size limit. An entry
/// refers to blobs (file contents), which other entries may share. If eviction removes an entry or a blob that another
/// run needs, that run only has a miss.
/// </summary>
internal sealed class StoreMaintenance(LocalStore store)
{
    /// <summary>Eviction frees an extra tenth of the limit, so that the next runs need not evict.</summary>
    private const int HeadroomDivisor = 10;

    /// <summary>
    /// How long an orphan, a file that no entry refers to, is kept. It may be about to be used, since a running pando
    /// stores a task's blobs before its entry.
    /// </summary>
    private static readonly long OrphanGraceNanoseconds = (long)TimeSpan.FromMinutes(30).TotalNanoseconds;

    /// <summary>The file that holds the running total of the store's bytes.</summary>
    private string SizeFile => Path.Join(store.Folder, "size");

    public StoreSize Measure()
    {
        var entryFiles = ListFiles(store.EntriesFolder);
        var entryCount = entryFiles.Keys.Count(path => Digest.TryParse(Path.GetFileName(path), out _));
        var bytes = entryFiles.Concat(ListFiles(store.BlobsFolder)).Sum(file => file.Value.Size);
        return new StoreSize(entryCount, bytes);
    }

    /// <summary>Reads the intact entries, most recently used first.</summary>
    public IEnumerable<CacheEntry> ReadEntries() =>
        ListFiles(store.EntriesFolder)
            .OrderByDescending(file => file.Value.Modified)
            .Select(file => ReadEntry(file.Key))
            .OfType<CacheEntry>();

    /// <summary>
    /// Adds what this run stored to the running total, and evicts entries if that is over the limit. The total saves
    /// measuring the whole cache after each run.
    /// </summary>
    public void EnforceLimit(long maxSize, Notices notices)
    {
        var addedBytes = store.TakeAddedBytes();
        if (addedBytes == 0)
            return;

        using var storeLock = TakeLock(notices);
        var hasTotal = long.TryParse(TextFile.TryRead(SizeFile), out var previousTotal);
        var total = hasTotal ? previousTotal + addedBytes : Measure().Bytes;

        if (total > maxSize)
            Evict(_ => true, maxSize - (maxSize / HeadroomDivisor));
        else
            File.WriteAllText(SizeFile, $"{total}");
    }

    /// <summary>Removes damaged and unwanted entries, and then the least recently used until the rest fit.</summary>
    /// <returns>How much it removed.</returns>
    public StoreSize Prune(Func<CacheEntry, bool> isWanted, long maxSize, Notices notices)
    {
        if (!Directory.Exists(store.Folder))
            return new StoreSize(Entries: 0, Bytes: 0);

        using var storeLock = TakeLock(notices);
        return Evict(isWanted, maxSize);
    }

    /// <summary>Lists the files in each subfolder, by their full paths.</summary>
    private static Dictionary<string, FileStamp> ListFiles(string folder)
    {
        var files = new Dictionary<string, FileStamp>();
        foreach (var shard in Disk.List(folder))
        {
            foreach (var file in Disk.List(Path.Join(folder, shard.Name)))
            {
                var path = Path.Join(folder, shard.Name, file.Name);
                files.Add(path, FileStamp.Read(path));
            }
        }

        return files;
    }

    private CacheEntry? ReadEntry(string path) =>
        Digest.TryParse(Path.GetFileName(path), out var key) ? store.FindEntry(key) : null;

    private IDisposable? TakeLock(Notices notices) =>
        FileLock.Take("the lock of the local cache", () => Path.Join(store.Folder, "lock"), notices);

    private StoreSize Evict(Func<CacheEntry, bool> isWanted, long maxSize)
    {
        var files = ListFiles(store.EntriesFolder).Concat(ListFiles(store.BlobsFolder)).ToDictionary();
        var plan = PlanEviction(files, isWanted, maxSize);

        var remainingBytes = plan.KeptBytes;
        var removedEntries = 0;
        var removedBytes = 0L;
        foreach (var (path, stamp) in files)
        {
            if (plan.KeptPaths.Contains(path))
                continue;

            // An entry that is not kept goes, and so do its blobs. Any other file is an orphan, which may stay while it
            // is recent and there is room for it.
            var isEntry = IsEntryFile(path);
            var shouldDelete =
                isEntry
                || plan.DroppedPaths.Contains(path)
                || remainingBytes + stamp.Size > maxSize
                || stamp.Modified < FileStamp.Now - OrphanGraceNanoseconds;

            if (shouldDelete && FileChanges.TryDelete(path))
            {
                removedEntries += isEntry ? 1 : 0;
                removedBytes += stamp.Size;
            }
            else
            {
                remainingBytes += stamp.Size;
            }
        }

        File.WriteAllText(SizeFile, $"{remainingBytes}");
        return new StoreSize(removedEntries, removedBytes);
    }

    /// <summary>Keeps the wanted entries and their blobs, most recently used first, until one does not fit.</summary>
    private EvictionPlan PlanEviction(
        Dictionary<string, FileStamp> files,
        Func<CacheEntry, bool> isWanted,
        long maxSize
    )
    {
        var keptPaths = new HashSet<string>();
        var droppedPaths = new HashSet<string>();
        var keptBytes = 0L;
        var isFull = false;
        foreach (var entry in ReadEntries())
        {
            var paths = entry.Blobs.Select(store.GetBlobPath).Append(store.GetEntryPath(entry.Key)).Distinct().ToList();
            var newPaths = paths.Where(path => !keptPaths.Contains(path));
            var addedBytes = newPaths.Sum(path => files.GetValueOrDefault(path).Size);

            // An entry that could never fit must not push out all the older ones.
            var isCandidate = isWanted(entry) && addedBytes <= maxSize;
            if (isCandidate && keptBytes + addedBytes > maxSize)
                isFull = true;

            if (isCandidate && !isFull)
            {
                keptPaths.UnionWith(paths);
                keptBytes += addedBytes;
            }
            else
            {
                droppedPaths.UnionWith(paths);
            }
        }

        return new EvictionPlan(keptPaths, droppedPaths, keptBytes);
    }

    /// <summary>A temporary file is not an entry yet: another process may still be writing it.</summary>
    private bool IsEntryFile(string path) =>
        path.StartsWith(store.EntriesFolder, StringComparison.Ordinal)
        && !path.EndsWith(".tmp", StringComparison.Ordinal);

    /// <summary>The files of the entries that stay, and of those that go. A blob that is in both sets stays.</summary>
    private sealed record EvictionPlan(HashSet<string> KeptPaths, HashSet<string> DroppedPaths, long KeptBytes);
}
