using System.Runtime.InteropServices;

namespace Pando.Platform;

/// <summary>Standard output or error. Unlike <see cref="Console"/>, it notices when its reader has gone, and leaves the terminal's modes alone.</summary>
internal sealed unsafe partial class StandardStream
{
    private readonly int _descriptor;
    private readonly Stream? _windows;

    private StandardStream(int descriptor)
    {
        _descriptor = descriptor;
        if (OperatingSystem.IsWindows())
        {
            _windows = descriptor == 1 ? Console.OpenStandardOutput() : Console.OpenStandardError();
            IsTerminal = PrepareWindowsConsole(descriptor);
        }
        else
        {
            IsTerminal = Libc.IsTerminal(descriptor) == 1 && Environment.GetEnvironmentVariable("TERM") != "dumb";
        }
    }

    public static StandardStream Output { get; } = new(1);

    public static StandardStream Error { get; } = new(2);

    /// <summary>Raised once, when nothing more can be written, as after <c>| head</c>.</summary>
    public event Action? Closed;

    public bool IsClosed { get; private set; }

    /// <summary>Why it cannot be written, unless that is only because its reader has gone.</summary>
    public string? Failure { get; private set; }

    /// <summary>Whether a terminal that understands escape sequences is on the other end.</summary>
    public bool IsTerminal { get; }

    public (int Columns, int Rows) Size
    {
        get
        {
            const nuint WindowSize = 0x5413;
            var size = stackalloc ushort[4] { 0, 0, 0, 0 };
            (int Columns, int Rows) found =
                !IsTerminal ? default
                : !OperatingSystem.IsLinux() ? (Console.WindowWidth, Console.WindowHeight)
                : Libc.Control(_descriptor, WindowSize, size) == 0 ? (size[1], size[0])
                : default;
            return found is { Columns: > 0, Rows: > 0 } ? found : (80, 24);
        }
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        _windows?.Write(bytes);
        while (_windows is null && !IsClosed && !bytes.IsEmpty)
        {
            nint written;
            fixed (byte* start = bytes)
                written = Libc.Write(_descriptor, start, bytes.Length);

            if (written >= 0)
            {
                bytes = bytes[(int)written..];
            }
            else if (Libc.Error == Libc.WouldBlock)
            {
                var request = new Libc.PollRequest(_descriptor, Libc.PollRequest.Writable);
                _ = Libc.Poll(ref request, 1, -1);
            }
            else if (Libc.Error != Libc.Interrupted)
            {
                const int BrokenPipe = 32,
                    TerminalGone = 5;
                (IsClosed, Failure) = (
                    true,
                    Libc.Error is BrokenPipe or TerminalGone ? null : Marshal.GetLastPInvokeErrorMessage()
                );
                Closed?.Invoke();
            }
        }
    }

    private static bool PrepareWindowsConsole(int descriptor)
    {
        const uint EscapeSequences = 4;
        const uint Utf8 = 65001;
        var handle = GetStdHandle(-10 - descriptor);
        return GetConsoleMode(handle, out var mode) != 0
            && SetConsoleOutputCP(Utf8) != 0
            && SetConsoleMode(handle, mode | EscapeSequences) != 0;
    }

    [LibraryImport("kernel32")]
    private static partial nint GetStdHandle(int which);

    [LibraryImport("kernel32")]
    private static partial int GetConsoleMode(nint handle, out uint mode);

    [LibraryImport("kernel32")]
    private static partial int SetConsoleMode(nint handle, uint mode);

    [LibraryImport("kernel32")]
    private static partial int SetConsoleOutputCP(uint codePage);
}
