using System.Security.Cryptography;
using System.Text;
using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.RemoteStores;
using ZstdSharp;

namespace Pando.Engine.Caching.Remote;

/// <summary>
/// An entry as it travels: a line with the format's version and a signature, then one zstd stream.
/// That holds the entry, and then each blob by its digest: its bytes, or the name of the package's file that has them.
/// </summary>
/// <param name="store">Where blobs come from, and go to.</param>
/// <param name="signingKey">Without one, nothing is signed or checked.</param>
internal sealed class RemoteArchive(LocalStore store, string? signingKey)
{
    private const int LargestEntry = 64 << 20;
    private const string Format = "pando-parcel ";
    private const string Version = "1";
    private static readonly string Unsigned = new('-', 2 * HMACSHA256.HashSizeInBytes);
    private static readonly int HeadingLength = Heading(Unsigned).Length;

    private enum Item : byte
    {
        End,
        Bytes,
        Packaged,
    }

    /// <summary>Ends a download as soon as it cannot be a parcel.</summary>
    public static void CheckPiece(ReadOnlySpan<byte> piece, long offset)
    {
        if (
            offset == 0
            && piece.CommonPrefixLength(Encoding.ASCII.GetBytes(Format)) < Math.Min(piece.Length, Format.Length)
        )
        {
            throw Damaged();
        }
        if (offset + piece.Length > RemoteSizeLimit.Bytes)
            throw RemoteSizeLimit.Exceeded();
    }

    /// <summary>With no entry, it says that the one under this key is withdrawn.</summary>
    /// <param name="key">Its name in the remote cache.</param>
    /// <param name="entry">What to pack.</param>
    /// <param name="packaged">The blobs that packages supply, by the names of their files.</param>
    /// <param name="inherited">The blobs that the entries of its dependencies bring.</param>
    /// <exception cref="IOException">A blob is gone.</exception>
    public Spool Pack(
        Digest key,
        CacheEntry? entry,
        IReadOnlyDictionary<Digest, string> packaged,
        IReadOnlySet<Digest> inherited
    )
    {
        using var body = new Spool();
        using (
            var writer = new BinaryWriter(new BufferedStream(new CompressionStream(new SpoolStream(body), level: 3)))
        )
        {
            var bytes = entry?.ToBytes() ?? [];
            writer.Write(bytes.Length);
            writer.Write(bytes);
            foreach (var blob in entry?.Blobs.Distinct().Where(blob => !inherited.Contains(blob)) ?? [])
            {
                var name = packaged.GetValueOrDefault(blob) is { } file ? Encoding.UTF8.GetBytes(file) : null;
                writer.Write((byte)(name is null ? Item.Bytes : Item.Packaged));
                writer.Write(blob);
                writer.Write(name?.Length ?? FileStamp.Of(store.BlobPath(blob)).Size);
                if (name is not null)
                    writer.Write(name);
                else if (!store.Read(blob, writer.Write))
                    throw new IOException("some of it has gone from the local cache");
            }

            writer.Write((byte)Item.End);
        }

        var parcel = new Spool();
        var whole = new SpoolStream(parcel);
        whole.Write(Heading(Signature(key, body, from: 0)));
        body.CopyTo(whole.Write);
        return parcel;
    }

    /// <summary>Puts its blobs in the store, each checked against its digest. Null if it is withdrawn, or of a later version.</summary>
    /// <param name="key">The name that it came under.</param>
    /// <param name="parcel">What came.</param>
    /// <param name="admit">Throws for an entry that must not be used, before anything is stored.</param>
    /// <param name="locate">Gives the full path of a package's file.</param>
    /// <exception cref="InvalidDataException">It is damaged, wrongly signed or too large.</exception>
    public CacheEntry? Unpack(Digest key, Spool parcel, Action<CacheEntry> admit, Func<string, string?> locate)
    {
        var (source, heading) = (new SpoolStream(parcel), new byte[HeadingLength]);
        source.ReadAtLeast(heading, heading.Length, throwOnEndOfStream: false);
        if (
            Encoding.ASCII.GetString(heading).Split(' ') is not [var format, var version, ..]
            || format + " " != Format
            || !int.TryParse(version, out _)
        )
        {
            throw Damaged();
        }
        if (version != Version)
            return null;
        if (
            signingKey is not null
            && !CryptographicOperations.FixedTimeEquals(heading, Heading(Signature(key, parcel, HeadingLength)))
        )
        {
            throw new InvalidDataException(
                heading.SequenceEqual(Heading(Unsigned)) ? "it is not signed" : "its signature is wrong"
            );
        }

        try
        {
            using var reader = new BinaryReader(new BufferedStream(new DecompressionStream(source)));
            var length = reader.ReadInt32();
            if (length == 0)
                return null;
            var entry =
                length is > 0 and <= LargestEntry
                && CacheEntry.Parse(reader.ReadBytes(length)) is { } parsed
                && parsed.Key == key
                    ? parsed
                    : throw Damaged();
            admit(entry);
            ReadBlobs(reader, [.. entry.Blobs], locate);
            return entry;
        }
        catch (Exception error) when (error is ZstdException or EndOfStreamException)
        {
            throw Damaged();
        }
    }

    private static InvalidDataException Damaged() => new("it is damaged");

    private static byte[] Heading(string signature) => Encoding.ASCII.GetBytes($"{Format}{Version} {signature}\n");

    private void ReadBlobs(BinaryReader reader, HashSet<Digest> expected, Func<string, string?> locate)
    {
        var room = RemoteSizeLimit.Bytes;
        for (Item item; (item = (Item)reader.ReadByte()) != Item.End; )
        {
            var (digest, length) = (reader.ReadDigest(), reader.ReadInt64());
            if (
                !expected.Remove(digest)
                || length < 0
                || !(item == Item.Bytes || (item == Item.Packaged && length < 4096))
            )
            {
                throw Damaged();
            }
            if ((room -= length) < 0)
                throw RemoteSizeLimit.Exceeded();

            if (item == Item.Bytes && !store.Admit(digest, length, reader.BaseStream))
                throw Damaged();

            // Where the package has other bytes here, the blob stays missing, and the task runs.
            if (
                item == Item.Packaged
                && locate(Encoding.UTF8.GetString(reader.ReadBytes((int)length))) is { } path
                && !store.Has(digest)
            )
            {
                using var file = Disk.OpenRead(path);
                store.Admit(digest, file.Length, file);
            }
        }

        if (reader.BaseStream.ReadByte() >= 0)
            throw Damaged();
    }

    /// <summary>It covers the key, so that no signed entry can stand in for another.</summary>
    private string Signature(Digest key, Spool body, long from)
    {
        if (signingKey is null)
            return Unsigned;
        using var hash = IncrementalHash.CreateHMAC(HashAlgorithmName.SHA256, Encoding.UTF8.GetBytes(signingKey));
        hash.AppendData(Encoding.ASCII.GetBytes($"{Format}{Version} {key}\n"));
        body.CopyTo(hash.AppendData, from);
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
