using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using Blake3;

namespace Pando.Platform;

/// <summary>A BLAKE3 hash.</summary>
internal readonly record struct Digest(ulong A, ulong B, ulong C, ulong D)
{
    public const int Size = 32;

    public static Digest Of(ReadOnlySpan<byte> content) => Read(Hasher.Hash(content).AsSpan());

    public static Digest Of(string text) => Of(Encoding.UTF8.GetBytes(text));

    public static Digest Of(IEnumerable<string> texts)
    {
        using var writer = new DigestWriter();
        foreach (var text in texts)
            writer.Add(text);
        return writer.Finish();
    }

    /// <summary>Hashes a stream to its end, showing each piece to <paramref name="also"/> on the way.</summary>
    public static Digest Of(Stream content, Action<ReadOnlySpan<byte>>? also = null)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(1 << 18);
        try
        {
            var count = content.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
            if (count < buffer.Length)
            {
                also?.Invoke(buffer.AsSpan(0, count));
                return Of(buffer.AsSpan(0, count));
            }

            using var hasher = Hasher.New();
            for (; count > 0; count = content.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false))
            {
                also?.Invoke(buffer.AsSpan(0, count));
                hasher.Update(buffer.AsSpan(0, count));
            }

            return Read(hasher.Finalize().AsSpan());
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    public static Digest Read(ReadOnlySpan<byte> bytes) => MemoryMarshal.Read<Digest>(bytes);

    public static bool TryParse(ReadOnlySpan<char> hex, out Digest digest)
    {
        Span<byte> bytes = stackalloc byte[Size];
        var valid = hex.Length == 2 * Size && Convert.FromHexString(hex, bytes, out _, out _) == OperationStatus.Done;
        digest = Read(bytes);
        return valid;
    }

    public override string ToString() =>
        Convert.ToHexStringLower(MemoryMarshal.AsBytes(new ReadOnlySpan<Digest>(in this)));
}

/// <summary>Hashes a series of values. Each text is preceded by its length, so that no two series run together.</summary>
internal sealed class DigestWriter : IDisposable
{
    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(4096);
    private int _length;

    public DigestWriter Add(ReadOnlySpan<char> text)
    {
        var count = Encoding.UTF8.GetByteCount(text);
        MemoryMarshal.Write(Take(sizeof(int)), in count);
        Encoding.UTF8.GetBytes(text, Take(count));
        return this;
    }

    public DigestWriter Add(Digest digest)
    {
        MemoryMarshal.Write(Take(Digest.Size), in digest);
        return this;
    }

    public DigestWriter Add(long number)
    {
        MemoryMarshal.Write(Take(sizeof(long)), in number);
        return this;
    }

    public Digest Finish() => Digest.Of(_buffer.AsSpan(0, _length));

    public void Dispose() => ArrayPool<byte>.Shared.Return(_buffer);

    private Span<byte> Take(int count)
    {
        if (_length + count > _buffer.Length)
        {
            var larger = ArrayPool<byte>.Shared.Rent(2 * (_length + count));
            _buffer.CopyTo(larger, 0);
            ArrayPool<byte>.Shared.Return(_buffer);
            _buffer = larger;
        }

        _length += count;
        return _buffer.AsSpan(_length - count, count);
    }
}
