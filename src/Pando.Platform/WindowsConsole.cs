using System.Runtime.InteropServices;

namespace Pando.Platform;

/// <summary>Sets up a Windows console to behave like a Unix terminal.</summary>
internal static partial class WindowsConsole
{
    /// <summary>The value of <c>STD_INPUT_HANDLE</c>. Those of output and error count down from it.</summary>
    private const int StandardInputHandle = -10;

    private const uint EnableVirtualTerminalProcessing = 4;
    private const uint Utf8CodePage = 65001;

    /// <summary>Turns on UTF-8 and escape sequences. False if the stream is no console, or cannot have them.</summary>
    /// <param name="descriptor">The stream's number on Unix: 1 for output, 2 for errors.</param>
    public static bool TryEnableEscapeSequences(int descriptor)
    {
        var handle = GetStdHandle(StandardInputHandle - descriptor);
        return GetConsoleMode(handle, out var mode) != 0
            && SetConsoleOutputCP(Utf8CodePage) != 0
            && SetConsoleMode(handle, mode | EnableVirtualTerminalProcessing) != 0;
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
