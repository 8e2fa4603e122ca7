using System.Runtime.InteropServices;

namespace Pando.Platform.Files;

/// <summary>A file as it was at one moment. A link's digest is that of its text; a folder or a missing file has none.</summary>
internal readonly record struct FileState(FileStamp Stamp, Digest Digest)
{
    /// <summary>Without what moves though nothing is written: chmod changes one time, and a coverage tool puts back a copy with the same date.</summary>
    public FileState AsWritten => this with { Stamp = Stamp with { Changed = 0, Inode = 0 } };
}

/// <summary>
/// The digest of each file's content, remembered by size, times and inode so that an unchanged file is never read twice.
/// git's index is not used for this: its ids describe content after filters, and it can be told to assume a file unchanged.
/// </summary>
internal sealed class FileDigests(WorkspaceRoot root, StateFolder state)
{
    private const string FileName = "digests";
    private const int Version = 1;
    private const int SpareEntries = 300_000;
    private readonly Lock _lock = new();
    private readonly Lazy<Dictionary<ulong, Entry>> _entries = new(() => Load(state));
    private bool _changed;
    private bool _isAsked;

    private enum Use : long
    {
        None,
        Read,
        SeenAtStart,
    }

    /// <summary>Looks at files before anyone asks about them, on a core that would be idle while the projects are found.</summary>
    public void LookAhead(IEnumerable<WorkspacePath> files)
    {
        var entries = _entries.Value;
        foreach (var path in entries.Count == 0 ? [] : files)
        {
            var (id, stamp) = (Id(path), root.GetStamp(path));
            lock (_lock)
            {
                if (_isAsked)
                    return;
                if (entries.TryGetValue(id, out var known) && known.File.Stamp == stamp)
                    entries[id] = known with { Use = Use.SeenAtStart };
            }
        }
    }

    /// <summary>The same as <see cref="Of"/>, for a caller who knows that nothing has run since the command began.</summary>
    public FileState AsAtStart(WorkspacePath path)
    {
        var (entries, id) = (_entries.Value, Id(path));
        lock (_lock)
        {
            _isAsked = true;
            if (entries.TryGetValue(id, out var known) && known.Use == Use.SeenAtStart)
                return known.File;
        }

        return Of(path);
    }

    /// <exception cref="IOException">The file is there but cannot be read.</exception>
    /// <exception cref="UnauthorizedAccessException">The same.</exception>
    public FileState Of(WorkspacePath path)
    {
        var absolute = root.Absolute(path);
        var stamp = root.FileSystem.GetStamp(absolute);
        return stamp.Kind == FileKind.Link
            ? new(stamp, Digest.Of(Disk.LinkTarget(absolute)))
            : Read(path, absolute, stamp);
    }

    /// <summary>The state of what the path leads to.</summary>
    public FileState Following(WorkspacePath path)
    {
        var absolute = root.Absolute(path);
        return Read(path, absolute, root.FileSystem.GetTargetStamp(absolute));
    }

    /// <summary>Notes the digest of a file that pando wrote itself, and dated so exactly that no later write can leave the same stamp.</summary>
    public void Remember(WorkspacePath path, FileState file)
    {
        var entries = _entries.Value;
        lock (_lock)
        {
            entries[Id(path)] = new(Id(path), file, Use.Read);
            _changed = true;
        }
    }

    public void Save()
    {
        lock (_lock)
        {
            if (!_changed)
                return;
            _changed = false;
            var entries = _entries.Value.Values;
            var keepAll = entries.Count < entries.Count(entry => entry.Use != Use.None) + SpareEntries;
            var kept = entries
                .Where(entry => keepAll || entry.Use != Use.None)
                .Select(entry => entry with { Use = Use.None })
                .ToArray();
            state.Write(FileName, Version, writer => writer.Write(MemoryMarshal.AsBytes(kept.AsSpan())));
        }
    }

    private FileState Read(WorkspacePath path, string absolute, FileStamp stamp)
    {
        if (!stamp.IsFile)
            return new(stamp with { Size = 0, Modified = 0, Changed = 0, Inode = 0 }, default);

        var (entries, id) = (_entries.Value, Id(path));
        lock (_lock)
        {
            ref var known = ref CollectionsMarshal.GetValueRefOrNullRef(entries, id);
            if (!System.Runtime.CompilerServices.Unsafe.IsNullRef(ref known) && known.File.Stamp == stamp)
                return (known = known with { Use = Use.Read }).File;
        }

        var readAt = FileStamp.Now;
        try
        {
            using var content = root.FileSystem.OpenRead(absolute);
            var file = new FileState(stamp, Digest.Of(content));
            if (!stamp.IsTooRecent(readAt))
                Remember(path, file);
            return file;
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return default;
        }
    }

    private static Dictionary<ulong, Entry> Load(StateFolder state)
    {
        var stored = MemoryMarshal.Cast<byte, Entry>(
            (state.ReadBytes(FileName, Version) ?? ArraySegment<byte>.Empty).AsSpan()
        );
        var entries = new Dictionary<ulong, Entry>(stored.Length + 1024);
        foreach (var entry in stored)
            entries[entry.Id] = entry;
        return entries;
    }

    /// <summary>FNV-1a. Two paths that collide only take each other's place, since the stamp must match too.</summary>
    private static ulong Id(WorkspacePath path)
    {
        var hash = 14695981039346656037;
        foreach (var letter in path.Value)
            hash = (hash ^ letter) * 1099511628211;
        return hash;
    }

    private readonly record struct Entry(ulong Id, FileState File, Use Use);
}
