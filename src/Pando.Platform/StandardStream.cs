using System.Runtime.InteropServices;
using Pando.Platform.Windows;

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
    private readonly WindowsOutput? _windowsOutput;

    private StandardStream(int descriptor, WindowsOutput? windowsOutput, bool isTerminal)
    {
        _descriptor = descriptor;
        _windowsOutput = windowsOutput;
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
    /// Writes all the bytes. A failure does not throw: it sets <see cref="IsClosed"/>, and later writes are dropped.
    /// </summary>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (_windowsOutput is not null)
        {
            if (!IsClosed && !_windowsOutput.TryWrite(bytes))
                CloseAfterError(WindowsOutput.IsReaderGone);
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
                CloseAfterError(isReaderGone: IsUnixReaderGone());
        }
    }

    private static StandardStream Open(int descriptor)
    {
        if (OperatingSystem.IsWindows())
        {
            var handle = Kernel32.GetStandardHandle(descriptor);
            var isConsole = WindowsConsole.TryEnableEscapeSequences(handle);
            return new StandardStream(descriptor, new WindowsOutput(handle), isConsole);
        }

        var isTerminal = Libc.IsTerminal(descriptor) == 1 && Environment.GetEnvironmentVariable("TERM") != "dumb";
        return new StandardStream(descriptor, windowsOutput: null, isTerminal);
    }

    /// <summary>A terminal that has been closed gives an input/output error.</summary>
    private static bool IsUnixReaderGone() => Libc.LastError is Libc.BrokenPipe or Libc.InputOutputError;

    /// <summary>Returns zeros if the size is unknown.</summary>
    private TerminalSize QueryTerminalSize()
    {
        if (!IsTerminal)
            return default;

        if (OperatingSystem.IsWindows())
            return WindowsConsole.ReadSize(Kernel32.GetStandardHandle(_descriptor));

        var isKnown = Libc.GetWindowSize(_descriptor, out var size) == 0;
        return isKnown ? new TerminalSize(size.Columns, size.Rows) : default;
    }

    private void WaitUntilWritable()
    {
        var request = new Libc.PollRequest(_descriptor, Libc.PollRequest.Writable);

        // The result is not needed: the next write shows whether the stream is ready, still full or broken.
        _ = Libc.Poll(ref request, count: 1, Timeout.Infinite);
    }

    private void CloseAfterError(bool isReaderGone)
    {
        Failure = isReaderGone ? null : Marshal.GetLastPInvokeErrorMessage();
        IsClosed = true;
        Closed?.Invoke();
    }
}
