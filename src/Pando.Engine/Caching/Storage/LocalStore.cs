using Blake3;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>
/// The cache on this machine. It holds entries by their keys, and blobs (file contents) by their hashes. Every file is
/// written atomically and verified when read, so any number of processes may use it, prune it or be killed at once.
/// </summary>
internal sealed class LocalStore(string cacheFolder)
{
    private const string EntriesName = "entries";
    private const string BlobsName = "blobs";
    private const int FileBufferSize = 256 * 1024;
    private const int StreamBufferSize = 64 * 1024;

    /// <summary>Files are spread over subfolders that are named for this many leading digits of the hash.</summary>
    private const int ShardNameLength = 2;

    private long _addedBytes;
    private bool _hasIgnoreFile;

    public string Folder { get; } = Path.Join(cacheFolder, $"v{CacheEntry.Version}");

    public string EntriesFolder => Path.Join(Folder, EntriesName);

    public string BlobsFolder => Path.Join(Folder, BlobsName);

    /// <summary>
    /// Set when a hit finds a blob missing or damaged. From then on, a blob that exists already is verified before a
    /// new entry relies on it. Until then, the right size is enough.
    /// </summary>
    public bool HasSeenDamage { get; set; }

    /// <summary>Returns how many bytes were written since the last call.</summary>
    public long TakeAddedBytes() => Interlocked.Exchange(ref _addedBytes, 0);

    public string GetEntryPath(Digest key) => GetShardedPath(EntriesName, key);

    public string GetBlobPath(Digest digest) => GetShardedPath(BlobsName, digest);

    /// <summary>Returns null if there is no entry under this key, or if it is damaged.</summary>
    public CacheEntry? FindEntry(Digest key)
    {
        byte[]? bytes = null;
        Disk.Try(() => bytes = Disk.TryRead(GetEntryPath(key)));
        if (bytes is null)
            return null;

        var entry = CacheEntry.Parse(bytes);
        return entry?.Key == key ? entry : null;
    }

    /// <summary>Updates an entry's timestamp, so that it is among the last to be evicted.</summary>
    public void MarkUsed(Digest key) => Disk.TryTouch(GetEntryPath(key));

    public void PutEntry(CacheEntry entry)
    {
        var bytes = entry.ToBytes();
        Disk.WriteAtomically(GetEntryPath(entry.Key), file => file.Write(bytes));
        Interlocked.Add(ref _addedBytes, bytes.Length);
    }

    /// <summary>Stores an entry in the slot that its key names, and returns the key that it ends up under.</summary>
    public Digest PutInSlot(CacheEntry entry, bool usesIndex)
    {
        var head = entry.Observation is null ? null : FindEntry(entry.Key);
        var arranged = EntrySlot.Arrange(entry, head, usesIndex);
        foreach (var each in arranged)
            PutEntry(each);

        if (head is not null)
            MarkUsed(head.Key);
        return arranged[0].Key;
    }

    /// <summary>Stores a blob, and returns its hash.</summary>
    /// <param name="produce">
    /// Passes the bytes, piece by piece, to the callback that it is given. It is called once to hash them and perhaps
    /// again to store them, and must give the same bytes each time.
    /// </param>
    public Digest PutBlob(Action<Action<ReadOnlySpan<byte>>> produce)
    {
        var size = 0L;
        using var hasher = Hasher.New();
        produce(piece =>
        {
            hasher.Update(piece);
            size += piece.Length;
        });
        var digest = Digest.FromBytes(hasher.Finalize().AsSpan());

        WriteBlobIfMissing(digest, size, file => produce(piece => file.Write(piece)));
        return digest;
    }

    /// <summary>
    /// Stores a copy of a file whose hash is known. The caller must check afterwards that the file has not changed.
    /// </summary>
    public void PutFile(string path, Digest digest, long size)
    {
        WriteBlobIfMissing(digest, size, file =>
        {
            using var source = Disk.OpenRead(path);
            source.CopyTo(file, FileBufferSize);
        });
    }

    /// <summary>Reads <paramref name="size"/> bytes, and stores them as a blob if they have the given hash.</summary>
    /// <returns>False if they have another hash.</returns>
    public bool TryImportBlob(Digest digest, long size, Stream source)
    {
        var isSourceRead = false;
        void Copy(Stream destination)
        {
            if (CopyAndHash(source, destination, size) != digest)
                throw new InvalidDataException();
            isSourceRead = true;
        }

        try
        {
            WriteBlobIfMissing(digest, size, Copy);

            // Even if the store had the blob already, the source must be verified and read to the blob's end.
            if (!isSourceRead)
                Copy(Stream.Null);
            return true;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    public bool HasBlob(Digest digest) => FileStamp.Read(GetBlobPath(digest)).IsFile;

    /// <summary>Whether the blob exists with this size. Its content is not verified.</summary>
    public bool HasBlob(Digest digest, long size) => HasSize(GetBlobPath(digest), size);

    /// <summary>Passes a blob's bytes to <paramref name="write"/>, and verifies them on the way.</summary>
    /// <returns>False if the blob is missing or damaged. The caller must then discard what it was given.</returns>
    public bool TryReadBlob(Digest digest, Action<ReadOnlySpan<byte>> write)
    {
        var path = GetBlobPath(digest);
        FileStream? blob = null;
        var isOpen = Disk.Try(() => blob = Disk.OpenRead(path));
        if (!isOpen)
            return false;

        using (blob)
        {
            if (Digest.Compute(blob!, write) == digest)
                return true;
        }

        // Deleting a damaged blob lets the next run store it again.
        FileChanges.TryDelete(path);
        return false;
    }

    /// <summary>Whether the blob exists and matches its hash. A damaged one is deleted.</summary>
    public bool VerifyBlob(Digest digest) => TryReadBlob(digest, _ => { });

    private static bool HasSize(string path, long size)
    {
        var stamp = FileStamp.Read(path);
        return stamp.IsFile && stamp.Size == size;
    }

    private static Digest CopyAndHash(Stream source, Stream destination, long size)
    {
        using var hasher = Hasher.New();
        var buffer = new byte[Math.Min(size, StreamBufferSize)];
        for (var remaining = size; remaining > 0; remaining -= buffer.Length)
        {
            var piece = buffer.AsSpan(0, (int)Math.Min(remaining, buffer.Length));
            source.ReadExactly(piece);
            hasher.Update(piece);
            destination.Write(piece);
        }

        return Digest.FromBytes(hasher.Finalize().AsSpan());
    }

    private void WriteBlobIfMissing(Digest digest, long size, Action<Stream> write)
    {
        var path = GetBlobPath(digest);
        var isStored = HasSize(path, size) && (!HasSeenDamage || VerifyBlob(digest));
        if (isStored)
            return;

        EnsureIgnoreFile();
        try
        {
            Disk.WriteAtomically(path, write);
        }
        catch (FileInUseException) when (HasSize(path, size) && !HasSeenDamage)
        {
            // Another task has stored the same content in the meantime, and someone is reading it.
            return;
        }

        Interlocked.Add(ref _addedBytes, size);
    }

    /// <summary>Makes git ignore the store, since it may be inside a checkout, as it often is in CI.</summary>
    private void EnsureIgnoreFile()
    {
        if (_hasIgnoreFile)
            return;

        var path = Path.Join(Folder, ".gitignore");
        if (!File.Exists(path))
            Disk.WriteAtomically(path, file => file.Write("*\n"u8));
        _hasIgnoreFile = true;
    }

    private string GetShardedPath(string subfolder, Digest digest)
    {
        var name = digest.ToString();
        return Path.Join(Folder, subfolder, name.AsSpan(0, ShardNameLength), name);
    }
}
