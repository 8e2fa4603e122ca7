using System.Buffers;
using Microsoft.Win32.SafeHandles;

namespace Pando.Platform.Files;

/// <summary>
/// A buffer of any size, such as for a task's output, that one thread appends to while others read. The first bytes
/// are kept in memory and the rest go to a temporary file, so that memory use stays flat.
/// </summary>
internal sealed class Spool : IDisposable
{
    private const int MaxBytesInMemory = 128 * 1024;
    private const int CopyBufferSize = 64 * 1024;

    private readonly Lock _lock = new();
    private byte[] _memory = [];
    private int _memoryLength;
    private SafeFileHandle? _file;
    private long _fileLength;

    public long Length
    {
        get
        {
            lock (_lock)
                return _memoryLength + _fileLength;
        }
    }

    /// <summary>Whether some bytes were lost, because the temporary file could not be written.</summary>
    public bool HasOverflowed { get; private set; }

    /// <summary>
    /// Set by the code that appends, if it gave up on its source before the end, as when a background process keeps a
    /// task's output open.
    /// </summary>
    public bool IsCutShort { get; set; }

    public bool IsIncomplete => HasOverflowed || IsCutShort;

    /// <summary>
    /// Adds bytes at the end. If the disk refuses them, it sets <see cref="HasOverflowed"/> instead of throwing.
    /// </summary>
    public void Append(ReadOnlySpan<byte> bytes)
    {
        lock (_lock)
        {
            var fitsInMemory = _file is null && _memoryLength + bytes.Length <= MaxBytesInMemory;
            if (fitsInMemory)
                AppendToMemory(bytes);
            else
                AppendToFile(bytes);
        }
    }

    /// <summary>Passes the bytes from an offset to the current end to a callback, in chunks.</summary>
    /// <returns>The offset of that end, from which a later call can continue.</returns>
    public long CopyTo(Action<ReadOnlySpan<byte>> write, long from = 0)
    {
        // Bytes never change once they are appended, so they can be read outside the lock.
        ReadOnlySpan<byte> inMemory;
        long fileLength;
        lock (_lock)
        {
            inMemory = _memory.AsSpan(0, _memoryLength);
            fileLength = _fileLength;
        }

        if (from < inMemory.Length)
            write(inMemory[(int)from..]);
        if (fileLength > 0)
            CopyFromFile(write, start: Math.Max(0, from - inMemory.Length), end: fileLength);
        return inMemory.Length + fileLength;
    }

    /// <summary>Passes on each line as plain text, with no colours. A very long line is truncated.</summary>
    public void ReadLines(Action<string> read)
    {
        var lines = new LineSplitter(read);
        CopyTo(lines.Write);
        lines.Finish();
    }

    /// <summary>Copies some bytes from an offset on. Returns how many, which is 0 at the end.</summary>
    public int Read(Span<byte> buffer, long from)
    {
        lock (_lock)
        {
            if (from >= _memoryLength)
                return _file is null ? 0 : RandomAccess.Read(_file, buffer, from - _memoryLength);

            var count = Math.Min(buffer.Length, _memoryLength - (int)from);
            _memory.AsSpan((int)from, count).CopyTo(buffer);
            return count;
        }
    }

    public void Dispose() => _file?.Dispose();

    private static SafeFileHandle OpenTemporaryFile()
    {
        var path = Path.GetTempFileName();
        var options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        var file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, options);

        // On Unix an open file can be deleted and still be used, so it cannot be left behind.
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        return file;
    }

    private void AppendToMemory(ReadOnlySpan<byte> bytes)
    {
        var newLength = _memoryLength + bytes.Length;
        if (newLength > _memory.Length)
            Array.Resize(ref _memory, Math.Max(newLength, 2 * _memory.Length));

        bytes.CopyTo(_memory.AsSpan(_memoryLength));
        _memoryLength = newLength;
    }

    private void AppendToFile(ReadOnlySpan<byte> bytes)
    {
        try
        {
            _file ??= OpenTemporaryFile();
            RandomAccess.Write(_file, bytes, _fileLength);
            _fileLength += bytes.Length;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            HasOverflowed = true;
        }
    }

    private void CopyFromFile(Action<ReadOnlySpan<byte>> write, long start, long end)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(CopyBufferSize);
        var offset = start;
        while (offset < end)
        {
            var wanted = (int)Math.Min(buffer.Length, end - offset);
            var count = RandomAccess.Read(_file!, buffer.AsSpan(0, wanted), offset);
            write(buffer.AsSpan(0, count));
            if (count == 0)
                break;
            offset += count;
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }
}
