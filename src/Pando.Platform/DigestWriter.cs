using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;

namespace Pando.Platform;

/// <summary>
/// Hashes a sequence of values. Each string is preceded by its length, so that "ab", "c" differs from "a", "bc".
/// </summary>
internal sealed class DigestWriter : IDisposable
{
    private const int InitialCapacity = 4096;

    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(InitialCapacity);
    private int _length;

    public DigestWriter Add(ReadOnlySpan<char> text)
    {
        var byteCount = Encoding.UTF8.GetByteCount(text);
        MemoryMarshal.Write(Reserve(sizeof(int)), in byteCount);
        Encoding.UTF8.GetBytes(text, Reserve(byteCount));
        return this;
    }

    public DigestWriter Add(Digest digest)
    {
        MemoryMarshal.Write(Reserve(Digest.Size), in digest);
        return this;
    }

    public DigestWriter Add(long number)
    {
        MemoryMarshal.Write(Reserve(sizeof(long)), in number);
        return this;
    }

    public Digest Finish() => Digest.Compute(_buffer.AsSpan(0, _length));

    public void Dispose() => ArrayPool<byte>.Shared.Return(_buffer);

    /// <summary>Returns the next bytes of the buffer, for the caller to fill.</summary>
    private Span<byte> Reserve(int count)
    {
        if (_length + count > _buffer.Length)
        {
            var larger = ArrayPool<byte>.Shared.Rent(2 * (_length + count));
            _buffer.CopyTo(larger, 0);
            ArrayPool<byte>.Shared.Return(_buffer);
            _buffer = larger;
        }

        var reserved = _buffer.AsSpan(_length, count);
        _length += count;
        return reserved;
    }
}
