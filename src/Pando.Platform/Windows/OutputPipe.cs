using Microsoft.Win32.SafeHandles;
using Pando.Platform.Processes;

namespace Pando.Platform.Windows;

/// <summary>
/// A pipe that a child writes and pando reads. It is a named pipe, because a read from an anonymous one cannot be given
/// a time limit.
/// </summary>
internal sealed unsafe class OutputPipe : Stream
{
    // Arguments of CreateNamedPipeW.
    private const uint Inbound = 1;
    private const uint FirstInstance = 0x00080000;
    private const uint Overlapped = 0x40000000;
    private const uint RejectRemoteClients = 8;

    private const int Capacity = 64 * 1024;

    private readonly SafeFileHandle _readEnd;
    private readonly ManualResetEvent _readIsDone = new(initialState: false);

    private OutputPipe(SafeFileHandle readEnd, SafeFileHandle writeEnd)
    {
        _readEnd = readEnd;
        WriteEnd = writeEnd;
    }

    /// <summary>The child's end. Reading never reaches the end of the stream until pando has closed this.</summary>
    public SafeFileHandle WriteEnd { get; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <exception cref="ProcessStartException">Windows refused.</exception>
    public static OutputPipe Open()
    {
        const uint OpenMode = Inbound | FirstInstance | Overlapped;
        var name = $@"\\.\pipe\pando-{Guid.NewGuid():N}";
        var readEnd = Kernel32.CreateNamedPipeW(name, OpenMode, RejectRemoteClients, 1, Capacity, Capacity, 0, 0);
        if (readEnd.IsInvalid)
            throw CreateOpenError();

        // Programs read the attributes of their output, to learn whether it is a terminal.
        const uint Access = Kernel32.GenericWrite | Kernel32.ReadAttributes;
        var writeEnd = Kernel32.CreateFileW(name, Access, sharing: 0, security: 0, Kernel32.OpenExisting, 0, 0);
        return writeEnd.IsInvalid ? throw CreateOpenError() : new OutputPipe(readEnd, writeEnd);
    }

    /// <summary>Returns the number of bytes read, 0 at the end of the stream, or null if none came in time.</summary>
    public int? TryRead(Span<byte> buffer, int milliseconds)
    {
        var read = new Kernel32.PendingRead { Event = _readIsDone.SafeWaitHandle.DangerousGetHandle() };
        fixed (byte* start = buffer)
        {
            var isDone = Kernel32.ReadFile(_readEnd, start, buffer.Length, count: null, &read) != 0;
            if (!isDone && Kernel32.LastError != Kernel32.IoPending)
                return 0;
            if (!isDone && !_readIsDone.WaitOne(milliseconds))
                _ = Kernel32.CancelIoEx(_readEnd, &read);

            // Bytes may have come just before the read was cancelled. And a child may write no bytes at all.
            if (Kernel32.GetOverlappedResult(_readEnd, &read, out var count, wait: 1) != 0)
                return count > 0 ? count : null;
            return Kernel32.LastError == Kernel32.OperationAborted ? null : 0;
        }
    }

    public override int Read(Span<byte> buffer)
    {
        int? count = buffer.IsEmpty ? 0 : null;
        while (count is null)
            count = TryRead(buffer, Timeout.Infinite);
        return count.Value;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _readEnd.Dispose();
        WriteEnd.Dispose();

        // The event is left to its finalizer, since another thread may still be waiting on it for a read to end.
        base.Dispose(disposing);
    }

    private static ProcessStartException CreateOpenError() =>
        new($"cannot open a pipe: {Kernel32.LastErrorMessage}. Lower --parallelism.");
}
