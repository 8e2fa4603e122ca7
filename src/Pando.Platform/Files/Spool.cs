using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Pando.Platform.Files;

/// <summary>Bytes that one thread appends while others read. Beyond a small size they go to a temporary file, so that memory stays flat.</summary>
internal sealed class Spool : IDisposable
{
    private const int InMemory = 1 << 17;
    private const int LongestLine = 1 << 13;
    private readonly Lock _turn = new();
    private byte[] _head = [];
    private int _headLength;
    private SafeFileHandle? _tail;
    private long _tailLength;

    public long Length
    {
        get
        {
            lock (_turn)
                return _headLength + _tailLength;
        }
    }

    /// <summary>Whether some bytes were lost, because the temporary file could not be written.</summary>
    public bool HasOverflowed { get; private set; }

    /// <summary>Whether its source was given up before the end.</summary>
    public bool IsCutShort { get; set; }

    public bool IsIncomplete => HasOverflowed || IsCutShort;

    public void Append(ReadOnlySpan<byte> bytes)
    {
        lock (_turn)
        {
            if (_tail is null && _headLength + bytes.Length <= InMemory)
            {
                if (_headLength + bytes.Length > _head.Length)
                    Array.Resize(ref _head, Math.Max(_headLength + bytes.Length, 2 * _head.Length));
                bytes.CopyTo(_head.AsSpan(_headLength));
                _headLength += bytes.Length;
                return;
            }

            try
            {
                RandomAccess.Write(_tail ??= OpenTemporary(), bytes, _tailLength);
                _tailLength += bytes.Length;
            }
            catch (Exception error) when (Disk.IsFailure(error))
            {
                HasOverflowed = true;
            }
        }
    }

    /// <summary>Passes on, piece by piece, what there is now from an offset on. Returns the offset of its end.</summary>
    public long CopyTo(Action<ReadOnlySpan<byte>> write, long from = 0)
    {
        byte[] head;
        long headLength,
            end;
        lock (_turn)
            (head, headLength, end) = (_head, _headLength, _headLength + _tailLength);
        if (from < headLength)
            write(head.AsSpan((int)from, (int)(headLength - from)));
        if (end == headLength)
            return end;

        var buffer = System.Buffers.ArrayPool<byte>.Shared.Rent(1 << 16);
        for (var at = Math.Max(from, headLength); at < end; )
        {
            var count = RandomAccess.Read(
                _tail!,
                buffer.AsSpan(0, (int)Math.Min(buffer.Length, end - at)),
                at - headLength
            );
            write(buffer.AsSpan(0, count));
            at = count > 0 ? at + count : end;
        }

        System.Buffers.ArrayPool<byte>.Shared.Return(buffer);
        return end;
    }

    /// <summary>Passes on each line as plain text, with no colours. One of great length is cut short.</summary>
    public void ReadLines(Action<string> read)
    {
        var line = new List<byte>();
        void End()
        {
            read(AnsiEscapes.Strip(Encoding.UTF8.GetString([.. line])).TrimEnd('\r'));
            line.Clear();
        }

        CopyTo(bytes =>
        {
            for (int end; !bytes.IsEmpty; bytes = end < 0 ? [] : bytes[(end + 1)..])
            {
                var piece = (end = bytes.IndexOf((byte)'\n')) < 0 ? bytes : bytes[..end];
                line.AddRange(piece[..Math.Min(piece.Length, LongestLine - line.Count)]);
                if (end >= 0)
                    End();
            }
        });
        if (line.Count > 0)
            End();
    }

    /// <summary>Copies what there is from an offset on, as far as it fits. Returns how much that was.</summary>
    public int Read(Span<byte> buffer, long from)
    {
        lock (_turn)
        {
            if (from >= _headLength)
                return _tail is null ? 0 : RandomAccess.Read(_tail, buffer, from - _headLength);
            var count = Math.Min(buffer.Length, _headLength - (int)from);
            _head.AsSpan((int)from, count).CopyTo(buffer);
            return count;
        }
    }

    public void Dispose() => _tail?.Dispose();

    private static SafeFileHandle OpenTemporary()
    {
        var path = Path.GetTempFileName();
        var file = File.OpenHandle(
            path,
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.Delete,
            OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None
        );

        // Without a name, it cannot be left behind.
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        return file;
    }
}
