using Blake3;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>
/// The cache on this machine: entries by key, and each content once, by its hash. Every file appears whole or not at all,
/// and is verified when read, so any number of processes may use it, prune it or die at once.
/// </summary>
internal sealed class LocalStore(string cacheFolder)
{
    private long _added;
    private bool _isPrepared;

    public string Folder { get; } = Path.Join(cacheFolder, $"v{CacheEntry.Version}");

    public string EntriesFolder => Path.Join(Folder, "entries");

    public string BlobsFolder => Path.Join(Folder, "blobs");

    /// <summary>Set once damage has been seen. A blob that is there already is then verified before a new entry relies on it.</summary>
    public bool IsSuspect { get; set; }

    /// <summary>The bytes written since the last time that this was asked.</summary>
    public long TakeAdded() => Interlocked.Exchange(ref _added, 0);

    public string EntryPath(Digest key) => Sharded("entries", key);

    public string BlobPath(Digest digest) => Sharded("blobs", digest);

    /// <summary>Null if there is none, or if it is damaged.</summary>
    public CacheEntry? Find(Digest key)
    {
        byte[]? bytes = null;
        Disk.Try(() => bytes = Disk.TryRead(EntryPath(key)));
        return bytes is not null && CacheEntry.Parse(bytes) is { } entry && entry.Key == key ? entry : null;
    }

    /// <summary>Notes that an entry was used, so that it is among the last to go.</summary>
    public void Touch(Digest key) => Disk.TryTouch(EntryPath(key));

    public void Put(CacheEntry entry)
    {
        var bytes = entry.ToBytes();
        Disk.WriteAtomically(EntryPath(entry.Key), file => file.Write(bytes));
        Interlocked.Add(ref _added, bytes.Length);
    }

    /// <summary>Stores the bytes that <paramref name="produce"/> writes. It is called twice, and must write the same each time.</summary>
    public Digest Put(Action<Action<ReadOnlySpan<byte>>> produce)
    {
        var size = 0L;
        using var hasher = Hasher.New();
        produce(piece =>
        {
            hasher.Update(piece);
            size += piece.Length;
        });
        var digest = Digest.Read(hasher.Finalize().AsSpan());
        Put(digest, size, file => produce(piece => file.Write(piece)));
        return digest;
    }

    /// <summary>Stores a copy of a file whose digest is known. The caller checks afterwards that the file has not changed.</summary>
    public void PutFile(string path, Digest digest, long size) => Put(digest, size, file =>
        {
            using var source = Disk.OpenRead(path);
            source.CopyTo(file, 1 << 18);
        });

    public bool Has(Digest digest) => FileStamp.Of(BlobPath(digest)).IsFile;

    /// <summary>Reads so many bytes that claim to be a blob, and stores them if they are.</summary>
    public bool Admit(Digest digest, long size, Stream source)
    {
        var isRead = false;
        void Copy(Stream file)
        {
            using var hasher = Hasher.New();
            var buffer = new byte[Math.Min(size, 1 << 16)];
            for (var left = size; left > 0; left -= buffer.Length)
            {
                var piece = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
                source.ReadExactly(piece);
                hasher.Update(piece);
                file.Write(piece);
            }

            isRead = Digest.Read(hasher.Finalize().AsSpan()) == digest ? true : throw new InvalidDataException();
        }

        try
        {
            Put(digest, size, Copy);
            if (!isRead)
                Copy(Stream.Null);
            return true;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    /// <summary>Passes on a blob's bytes. False if it is missing or damaged, and the bytes must then be thrown away.</summary>
    public bool Read(Digest digest, Action<ReadOnlySpan<byte>> write)
    {
        var path = BlobPath(digest);
        FileStream? blob = null;
        if (!Disk.Try(() => blob = Disk.OpenRead(path)))
            return false;
        using (blob)
        {
            if (Digest.Of(blob!, write) == digest)
                return true;
        }

        // With it gone, the next run stores it afresh.
        Disk.TryDelete(path);
        return false;
    }

    private void Put(Digest digest, long size, Action<Stream> write)
    {
        var path = BlobPath(digest);
        if (
            FileStamp.Of(path) is { IsFile: true } stamp
            && stamp.Size == size
            && !(IsSuspect && !Read(digest, _ => { }))
        )
        {
            return;
        }

        // Someone may keep the cache inside a checkout, as CI jobs do.
        if (!_isPrepared && Path.Join(Folder, ".gitignore") is var ignore && !File.Exists(ignore))
            Disk.WriteAtomically(ignore, file => file.Write("*\n"u8));
        _isPrepared = true;
        Disk.WriteAtomically(path, write);
        Interlocked.Add(ref _added, size);
    }

    private string Sharded(string kind, Digest digest)
    {
        var name = digest.ToString();
        return Path.Join(Folder, kind, name.AsSpan(0, 2), name);
    }
}
