using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using Blake3;

namespace Pando.Platform;

/// <summary>A BLAKE3 hash. Its 32 bytes are held as four numbers, so that it is compared without allocating.</summary>
internal readonly record struct Digest(ulong A, ulong B, ulong C, ulong D)
{
    /// <summary>The length in bytes.</summary>
    public const int Size = 32;

    private const int ChunkSize = 256 * 1024;

    public static Digest Compute(ReadOnlySpan<byte> content) => FromBytes(Hasher.Hash(content).AsSpan());

    public static Digest Compute(string text) => Compute(Encoding.UTF8.GetBytes(text));

    /// <summary>Hashes a sequence of strings, as <see cref="DigestWriter"/> does.</summary>
    public static Digest Compute(IEnumerable<string> texts)
    {
        using var writer = new DigestWriter();
        foreach (var text in texts)
            writer.Add(text);
        return writer.Finish();
    }

    /// <summary>Hashes a stream to its end.</summary>
    /// <param name="content">The stream, which is read once.</param>
    /// <param name="onChunk">Receives each chunk as it is read, for a caller that copies the content too.</param>
    public static Digest Compute(Stream content, Action<ReadOnlySpan<byte>>? onChunk = null)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(ChunkSize);
        try
        {
            var chunk = ReadChunk(content, buffer);

            // Most files fit in one chunk, and need no incremental hasher.
            if (chunk.Length < buffer.Length)
            {
                onChunk?.Invoke(chunk);
                return Compute(chunk);
            }

            using var hasher = Hasher.New();
            while (!chunk.IsEmpty)
            {
                onChunk?.Invoke(chunk);
                hasher.Update(chunk);
                chunk = ReadChunk(content, buffer);
            }

            return FromBytes(hasher.Finalize().AsSpan());
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    /// <summary>Takes the first <see cref="Size"/> bytes as a digest. It does not hash them.</summary>
    public static Digest FromBytes(ReadOnlySpan<byte> bytes) => MemoryMarshal.Read<Digest>(bytes);

    /// <summary>Reads the 64 hexadecimal digits that <see cref="ToString"/> writes.</summary>
    public static bool TryParse(ReadOnlySpan<char> hex, out Digest digest)
    {
        Span<byte> bytes = stackalloc byte[Size];
        var isValid = hex.Length == 2 * Size && Convert.FromHexString(hex, bytes, out _, out _) == OperationStatus.Done;
        digest = FromBytes(bytes);
        return isValid;
    }

    public override string ToString() =>
        Convert.ToHexStringLower(MemoryMarshal.AsBytes(new ReadOnlySpan<Digest>(in this)));

    private static ReadOnlySpan<byte> ReadChunk(Stream content, byte[] buffer)
    {
        var count = content.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        return buffer.AsSpan(0, count);
    }
}
