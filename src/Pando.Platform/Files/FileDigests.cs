using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Pando.Platform.Files;

/// <summary>
/// Hashes files, and remembers each digest with the file's <see cref="FileStamp"/> (its size, timestamps and so on), so
/// that a later run does not read an unchanged file again. <see cref="Save"/> stores them in <c>.pando/</c>.
/// </summary>
/// <remarks>
/// The hashes in git's index cannot serve for this. They describe the content after filters such as the conversion of
/// line endings, and git can be told to assume that a file is unchanged.
/// </remarks>
internal sealed class FileDigests(WorkspaceRoot root, StateFolder state)
{
    private const string FileName = "digests";
    private const int Version = 1;

    /// <summary>Entries that a run did not use are kept until there are this many, and are then all dropped.</summary>
    private const int MaxUnusedEntries = 300_000;

    private const int RoomForNewEntries = 1024;

    private readonly Lock _lock = new();
    private readonly Lazy<Dictionary<ulong, Entry>> _entries = new(() => Load(state));
    private bool _hasUnsavedEntries;
    private bool _isPrefetchOver;

    /// <summary>What this run has done with an entry. It is a <c>long</c> so that an entry has no padding.</summary>
    private enum Usage : long
    {
        Unused,
        Used,

        /// <summary><see cref="Prefetch"/> found that the stamp still matches.</summary>
        Prefetched,
    }

    /// <summary>
    /// Checks the stamps of files before they are needed, on a core that would be idle while the projects are found.
    /// It stops at the first call of <see cref="GetInitialState"/>.
    /// </summary>
    public void Prefetch(IEnumerable<WorkspacePath> files)
    {
        var entries = _entries.Value;
        if (entries.Count == 0)
            return;

        foreach (var path in files)
        {
            var pathHash = HashPath(path);
            var stamp = root.GetStamp(path);
            lock (_lock)
            {
                if (_isPrefetchOver)
                    return;
                if (entries.TryGetValue(pathHash, out var entry) && entry.File.Stamp == stamp)
                    entries[pathHash] = entry with { Usage = Usage.Prefetched };
            }
        }
    }

    /// <summary>
    /// Like <see cref="GetState"/>, but skips reading the stamp of a file that <see cref="Prefetch"/> found unchanged.
    /// It also ends the prefetch. The caller must know that no task has run since the command began, as a task may have
    /// changed the file.
    /// </summary>
    public FileState GetInitialState(WorkspacePath path)
    {
        var entries = _entries.Value;
        var pathHash = HashPath(path);
        lock (_lock)
        {
            _isPrefetchOver = true;
            if (entries.TryGetValue(pathHash, out var entry) && entry.Usage == Usage.Prefetched)
                return entry.File;
        }

        return GetState(path);
    }

    /// <summary>The current state of a path. A symbolic link is not followed.</summary>
    /// <exception cref="IOException">The file exists but cannot be read.</exception>
    /// <exception cref="UnauthorizedAccessException">The file exists but may not be read.</exception>
    public FileState GetState(WorkspacePath path)
    {
        var fullPath = root.ToAbsolute(path);
        var stamp = root.FileSystem.GetStamp(fullPath);
        if (stamp.Kind == FileKind.Link)
            return new FileState(stamp, Digest.Compute(root.ReadLinkTarget(path)));
        return LookUpOrHash(path, fullPath, stamp);
    }

    /// <summary>The current state of a path, following symbolic links.</summary>
    public FileState GetTargetState(WorkspacePath path)
    {
        var fullPath = root.ToAbsolute(path);
        return LookUpOrHash(path, fullPath, root.FileSystem.GetTargetStamp(fullPath));
    }

    /// <summary>
    /// Records a file's digest. The caller must know that no later write can leave the same stamp, as when pando wrote
    /// the file itself and gave it an exact timestamp.
    /// </summary>
    public void Remember(WorkspacePath path, FileState file)
    {
        var entries = _entries.Value;
        var pathHash = HashPath(path);
        lock (_lock)
        {
            entries[pathHash] = new Entry(pathHash, file, Usage.Used);
            _hasUnsavedEntries = true;
        }
    }

    /// <summary>The digest that <see cref="Remember"/> was given for the path, if that was with this stamp.</summary>
    public Digest? FindRemembered(WorkspacePath path, FileStamp stamp)
    {
        var entries = _entries.Value;
        var pathHash = HashPath(path);
        lock (_lock)
        {
            // The reference lets one look-up both read and update the entry.
            ref var entry = ref CollectionsMarshal.GetValueRefOrNullRef(entries, pathHash);
            if (Unsafe.IsNullRef(ref entry) || entry.File.Stamp != stamp)
                return null;

            entry = entry with { Usage = Usage.Used };
            return entry.File.Digest;
        }
    }

    public void Save()
    {
        lock (_lock)
        {
            if (!_hasUnsavedEntries)
                return;
            _hasUnsavedEntries = false;

            var entries = _entries.Value.Values;
            var keepsUnused = entries.Count(entry => entry.Usage == Usage.Unused) < MaxUnusedEntries;
            var kept = entries
                .Where(entry => keepsUnused || entry.Usage != Usage.Unused)
                .Select(entry => entry with { Usage = Usage.Unused })
                .ToArray();
            state.Write(FileName, Version, writer => writer.Write(MemoryMarshal.AsBytes(kept.AsSpan())));
        }
    }

    private FileState LookUpOrHash(WorkspacePath path, string fullPath, FileStamp stamp)
    {
        // Of anything but a file, only the kind and the permissions matter.
        if (!stamp.IsFile)
            return new FileState(stamp with { Size = 0, Modified = 0, Changed = 0, Inode = 0 }, Digest: default);

        return FindRemembered(path, stamp) is { } digest
            ? new FileState(stamp, digest)
            : HashFile(path, fullPath, stamp);
    }

    private FileState HashFile(WorkspacePath path, string fullPath, FileStamp stamp)
    {
        var readAt = FileStamp.Now;
        try
        {
            using var content = root.FileSystem.OpenRead(fullPath);
            var file = new FileState(stamp, Digest.Compute(content));

            // A file that was written just now could be written again and keep its stamp, so it is not remembered.
            if (!stamp.IsTooRecent(readAt))
                Remember(path, file);
            return file;
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            // The file was deleted after its stamp was read.
            return default;
        }
    }

    private static Dictionary<ulong, Entry> Load(StateFolder state)
    {
        var bytes = state.ReadBytes(FileName, Version) ?? ArraySegment<byte>.Empty;
        var storedEntries = MemoryMarshal.Cast<byte, Entry>(bytes.AsSpan());

        var entries = new Dictionary<ulong, Entry>(storedEntries.Length + RoomForNewEntries);
        foreach (var entry in storedEntries)
            entries[entry.PathHash] = entry;
        return entries;
    }

    /// <summary>
    /// The key of a path's entry, which is its FNV-1a hash. Two paths that collide only replace each other's entry, as
    /// the stamp must match too.
    /// </summary>
    private static ulong HashPath(WorkspacePath path)
    {
        const ulong OffsetBasis = 14695981039346656037;
        const ulong Prime = 1099511628211;

        var hash = OffsetBasis;
        foreach (var character in path.Value)
            hash = (hash ^ character) * Prime;
        return hash;
    }

    /// <summary>
    /// What is remembered about one file. Entries are stored as raw memory, so a change of layout needs a new
    /// <see cref="Version"/>.
    /// </summary>
    private readonly record struct Entry(ulong PathHash, FileState File, Usage Usage);
}
