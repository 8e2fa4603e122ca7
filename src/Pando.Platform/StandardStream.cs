using System.Runtime.InteropServices;

namespace Pando.Platform;

/// <summary>
/// Standard output or standard error. Unlike <see cref="Console"/>, it notices when its reader has gone, and it does
/// not change the terminal's modes.
/// </summary>
internal sealed unsafe class StandardStream
{
    private const int DefaultColumns = 80;
    private const int DefaultRows = 24;

    private readonly int _descriptor;
    private readonly Stream? _windowsStream;

    private StandardStream(int descriptor, Stream? windowsStream, bool isTerminal)
    {
        _descriptor = descriptor;
        _windowsStream = windowsStream;
        IsTerminal = isTerminal;
    }

    public static StandardStream Output { get; } = Open(Libc.StandardOutput);

    public static StandardStream Error { get; } = Open(Libc.StandardError);

    /// <summary>Raised once, when nothing more can be written, as after <c>| head</c>.</summary>
    public event Action? Closed;

    public bool IsClosed { get; private set; }

    /// <summary>Why a write failed. Null if none did, or if the only reason is that the reader has gone.</summary>
    public string? Failure { get; private set; }

    /// <summary>Whether the stream goes to a terminal that understands escape sequences.</summary>
    public bool IsTerminal { get; }

    /// <summary>The terminal's size, or a usual size if there is no terminal or it does not say.</summary>
    public TerminalSize Size
    {
        get
        {
            var size = QueryTerminalSize();
            return size is { Columns: > 0, Rows: > 0 } ? size : new TerminalSize(DefaultColumns, DefaultRows);
        }
    }

    /// <summary>
    /// Writes all the bytes. On Unix a failure does not throw: it sets <see cref="IsClosed"/>, and later writes are
    /// dropped.
    /// </summary>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (_windowsStream is not null)
        {
            _windowsStream.Write(bytes);
            return;
        }

        while (!IsClosed && !bytes.IsEmpty)
        {
            nint written;
            fixed (byte* start = bytes)
                written = Libc.Write(_descriptor, start, bytes.Length);

            if (written >= 0)
                bytes = bytes[(int)written..];
            else if (Libc.LastError == Libc.WouldBlock)
                WaitUntilWritable();
            else if (Libc.LastError != Libc.Interrupted)
                CloseAfterError();
        }
    }

    private static StandardStream Open(int descriptor)
    {
        if (OperatingSystem.IsWindows())
        {
            var stream = descriptor == Libc.StandardOutput ? Console.OpenStandardOutput() : Console.OpenStandardError();
            return new StandardStream(descriptor, stream, WindowsConsole.TryEnableEscapeSequences(descriptor));
        }

        var isTerminal = Libc.IsTerminal(descriptor) == 1 && Environment.GetEnvironmentVariable("TERM") != "dumb";
        return new StandardStream(descriptor, windowsStream: null, isTerminal);
    }

    /// <summary>Returns zeros if the size is unknown.</summary>
    private TerminalSize QueryTerminalSize()
    {
        if (!IsTerminal)
            return default;

        // Only Linux is asked directly, since the ioctl's request number and calling convention differ on macOS.
        if (!OperatingSystem.IsLinux())
            return new TerminalSize(Console.WindowWidth, Console.WindowHeight);

        var size = default(Libc.WindowSize);
        var isKnown = Libc.Ioctl(_descriptor, Libc.GetWindowSizeRequest, &size) == 0;
        return isKnown ? new TerminalSize(size.Columns, size.Rows) : default;
    }

    private void WaitUntilWritable()
    {
        var request = new Libc.PollRequest(_descriptor, Libc.PollRequest.Writable);

        // The result is not needed: the next write shows whether the stream is ready, still full or broken.
        _ = Libc.Poll(ref request, count: 1, Timeout.Infinite);
    }

    private void CloseAfterError()
    {
        // A terminal that has been closed gives an input/output error.
        var isReaderGone = Libc.LastError is Libc.BrokenPipe or Libc.InputOutputError;
        Failure = isReaderGone ? null : Marshal.GetLastPInvokeErrorMessage();
        IsClosed = true;
        Closed?.Invoke();
    }
}
