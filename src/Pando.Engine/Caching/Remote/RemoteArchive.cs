using System.Security.Cryptography;
using System.Text;
using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.RemoteStores;
using ZstdSharp;

namespace Pando.Engine.Caching.Remote;

/// <summary>
/// Packs a cache entry and its blobs (file contents) into one archive for the remote cache, and unpacks it. An archive
/// is a header line, <c>pando-parcel VERSION SIGNATURE</c>, and then one zstd stream. The stream holds the entry's
/// length and bytes, and then an item for each blob: its kind, hash, length and data. An entry of length zero is
/// "withdrawn": it stands for a deleted one.
/// </summary>
/// <param name="store">Where blobs are read from and written to.</param>
/// <param name="signingKey">Without one, archives are neither signed nor verified.</param>
internal sealed class RemoteArchive(LocalStore store, string? signingKey)
{
    private const string FormatPrefix = "pando-parcel ";
    private const string Version = "1";
    private const int CompressionLevel = 3;
    private const int MaxEntryLength = 64 * 1024 * 1024;
    private const int MaxPackageFileNameLength = 4095;

    private static readonly string NoSignature = new('-', 2 * HMACSHA256.HashSizeInBytes);
    private static readonly int HeaderLength = CreateHeader(NoSignature).Length;

    /// <summary>The first byte of each item. The numbers are part of the format.</summary>
    private enum ItemKind : byte
    {
        /// <summary>No more items follow.</summary>
        End = 0,

        /// <summary>The data is the blob itself.</summary>
        Content = 1,

        /// <summary>The data is the name of a file in an installed package that has the blob's content.</summary>
        PackageFile = 2,
    }

    /// <summary>Checks each piece of a download as it arrives, so that a bad download can be ended early.</summary>
    /// <exception cref="InvalidDataException">It starts wrongly, or is too large.</exception>
    public static void CheckPiece(ReadOnlySpan<byte> piece, long offset)
    {
        if (offset == 0 && !CanStartArchive(piece))
            throw CreateDamagedError();
        if (offset + piece.Length > RemoteSizeLimit.Bytes)
            throw RemoteSizeLimit.CreateError();
    }

    /// <summary>Creates an archive from an entry in the local store.</summary>
    /// <param name="entryKey">The name of the archive in the remote cache.</param>
    /// <param name="entry">What to pack. With null, the archive says that the key's entry is withdrawn.</param>
    /// <param name="packageFiles">The blobs that installed packages supply, with the names of their files.</param>
    /// <param name="dependencyBlobs">Blobs to leave out, because the entries of its dependencies have them.</param>
    /// <exception cref="IOException">A blob is gone.</exception>
    public Spool Pack(
        Digest entryKey,
        CacheEntry? entry,
        IReadOnlyDictionary<Digest, string> packageFiles,
        IReadOnlySet<Digest> dependencyBlobs
    )
    {
        using var body = new Spool();
        var compressor = new CompressionStream(new SpoolStream(body), CompressionLevel);
        using (var writer = new BinaryWriter(new BufferedStream(compressor)))
        {
            var entryBytes = entry?.ToBytes() ?? [];
            writer.Write(entryBytes.Length);
            writer.Write(entryBytes);

            var blobs = entry?.Blobs.Distinct().Where(blob => !dependencyBlobs.Contains(blob)) ?? [];
            foreach (var blob in blobs)
                WriteItem(writer, blob, packageFiles.GetValueOrDefault(blob));
            writer.Write((byte)ItemKind.End);
        }

        var archive = new Spool();
        var archiveStream = new SpoolStream(archive);
        archiveStream.Write(CreateHeader(Sign(entryKey, body, bodyOffset: 0)));
        body.CopyTo(archiveStream.Write);
        return archive;
    }

    /// <summary>Reads an archive, and puts its blobs in the local store, each verified against its hash.</summary>
    /// <param name="entryKey">The name that it was downloaded under.</param>
    /// <param name="archive">The download.</param>
    /// <param name="validate">Throws for an entry that must not be used. It runs before any blob is stored.</param>
    /// <param name="locatePackageFile">Gives the full path of a package's file, or null.</param>
    /// <returns>The entry, or null if it is withdrawn or the archive is of another version.</returns>
    /// <exception cref="InvalidDataException">It is damaged, wrongly signed or too large.</exception>
    public CacheEntry? Unpack(
        Digest entryKey,
        Spool archive,
        Action<CacheEntry> validate,
        Func<string, string?> locatePackageFile
    )
    {
        var source = new SpoolStream(archive);
        var header = new byte[HeaderLength];

        // A download that is too short is not rejected here, but by the checks that follow.
        source.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
        if (ParseVersion(header) != Version)
            return null;

        VerifySignature(entryKey, header, archive);

        try
        {
            using var reader = new BinaryReader(new BufferedStream(new DecompressionStream(source)));
            var entry = ReadEntry(reader, entryKey);
            if (entry is null)
                return null;

            validate(entry);
            ReadItems(reader, [.. entry.Blobs], locatePackageFile);
            return entry;
        }
        catch (Exception error) when (error is ZstdException or EndOfStreamException)
        {
            throw CreateDamagedError();
        }
    }

    private static InvalidDataException CreateDamagedError() => new("it is damaged");

    private static byte[] CreateHeader(string signature) =>
        Encoding.ASCII.GetBytes($"{FormatPrefix}{Version} {signature}\n");

    /// <summary>Whether the piece agrees with the format's prefix, up to the end of the shorter one.</summary>
    private static bool CanStartArchive(ReadOnlySpan<byte> piece)
    {
        var matchedLength = piece.CommonPrefixLength(Encoding.ASCII.GetBytes(FormatPrefix));
        return matchedLength >= Math.Min(piece.Length, FormatPrefix.Length);
    }

    private static string ParseVersion(byte[] header)
    {
        var words = Encoding.ASCII.GetString(header).Split(' ');
        var isValid = words.Length >= 2 && words[0] + " " == FormatPrefix && int.TryParse(words[1], out _);
        if (!isValid)
            throw CreateDamagedError();
        return words[1];
    }

    /// <summary>Returns null for a withdrawn entry.</summary>
    private static CacheEntry? ReadEntry(BinaryReader reader, Digest entryKey)
    {
        var length = reader.ReadInt32();
        if (length == 0)
            return null;
        if (length is < 0 or > MaxEntryLength)
            throw CreateDamagedError();

        var entry = CacheEntry.Parse(reader.ReadBytes(length));
        if (entry is null || entry.Key != entryKey)
            throw CreateDamagedError();
        return entry;
    }

    private static bool IsValidItem(ItemKind kind, long length) =>
        kind switch
        {
            ItemKind.Content => length >= 0,
            ItemKind.PackageFile => length is >= 0 and <= MaxPackageFileNameLength,
            _ => false,
        };

    private static void WriteItemHeader(BinaryWriter writer, ItemKind kind, Digest blob, long length)
    {
        writer.Write((byte)kind);
        writer.Write(blob);
        writer.Write(length);
    }

    private void WriteItem(BinaryWriter writer, Digest blob, string? packageFile)
    {
        if (packageFile is not null)
        {
            var name = Encoding.UTF8.GetBytes(packageFile);
            WriteItemHeader(writer, ItemKind.PackageFile, blob, name.Length);
            writer.Write(name);
            return;
        }

        WriteItemHeader(writer, ItemKind.Content, blob, FileStamp.Read(store.GetBlobPath(blob)).Size);
        if (!store.TryReadBlob(blob, writer.Write))
            throw new IOException("some of it has gone from the local cache");
    }

    private void ReadItems(BinaryReader reader, HashSet<Digest> expectedBlobs, Func<string, string?> locatePackageFile)
    {
        var allowedBytes = RemoteSizeLimit.Bytes;
        while (true)
        {
            var kind = (ItemKind)reader.ReadByte();
            if (kind == ItemKind.End)
                break;

            var blob = reader.ReadDigest();
            var length = reader.ReadInt64();
            var isExpected = expectedBlobs.Remove(blob);
            if (!isExpected || !IsValidItem(kind, length))
                throw CreateDamagedError();

            allowedBytes -= length;
            if (allowedBytes < 0)
                throw RemoteSizeLimit.CreateError();

            if (kind == ItemKind.PackageFile)
            {
                var name = Encoding.UTF8.GetString(reader.ReadBytes((int)length));
                ImportPackageFile(blob, locatePackageFile(name));
            }
            else if (!store.TryImportBlob(blob, length, reader.BaseStream))
            {
                throw CreateDamagedError();
            }
        }

        var hasTrailingBytes = reader.BaseStream.ReadByte() >= 0;
        if (hasTrailingBytes)
            throw CreateDamagedError();
    }

    /// <summary>If the file is missing or differs on this machine, the blob stays missing, and the task runs.</summary>
    private void ImportPackageFile(Digest blob, string? path)
    {
        if (path is null || store.HasBlob(blob))
            return;

        using var file = Disk.OpenRead(path);
        _ = store.TryImportBlob(blob, file.Length, file);
    }

    private void VerifySignature(Digest entryKey, byte[] header, Spool archive)
    {
        if (signingKey is null)
            return;

        var expectedHeader = CreateHeader(Sign(entryKey, archive, bodyOffset: HeaderLength));
        if (CryptographicOperations.FixedTimeEquals(header, expectedHeader))
            return;

        var isUnsigned = header.SequenceEqual(CreateHeader(NoSignature));
        throw new InvalidDataException(isUnsigned ? "it is not signed" : "its signature is wrong");
    }

    /// <summary>The signature covers the entry's key too, so that one entry cannot be passed off as another.</summary>
    private string Sign(Digest entryKey, Spool bytes, long bodyOffset)
    {
        if (signingKey is null)
            return NoSignature;

        using var hmac = IncrementalHash.CreateHMAC(HashAlgorithmName.SHA256, Encoding.UTF8.GetBytes(signingKey));
        hmac.AppendData(Encoding.ASCII.GetBytes($"{FormatPrefix}{Version} {entryKey}\n"));
        bytes.CopyTo(hmac.AppendData, bodyOffset);
        return Convert.ToHexStringLower(hmac.GetHashAndReset());
    }
}
