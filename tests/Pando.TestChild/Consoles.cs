using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Pando.TestChild;

/// <summary>Does what a user at a terminal would: presses Ctrl-C, and looks at the screen.</summary>
internal static class Consoles
{
    private const int SigInt = 2;
    private const uint CtrlC = 0;
    private const uint OldCodePage = 437;

    private const int StandardOutput = -11;
    private const int StandardError = -12;
    private const uint InheritFlag = 1;

    /// <summary>On Windows the process must have a console of its own, since all in that console get the key.</summary>
    public static void SendCtrlC(int processId)
    {
        if (!OperatingSystem.IsWindows())
        {
            Check(Kill(processId, SigInt) == 0);
            return;
        }

        FreeConsole();
        Check(AttachConsole(processId));
        Check(SetConsoleCtrlHandler(handler: 0, ignore: true));
        Check(GenerateConsoleCtrlEvent(CtrlC, group: 0));
    }

    /// <summary>
    /// Windows gives a child every handle that may be inherited, even if its own streams are redirected.
    /// </summary>
    public static void KeepStreamsFromChildren()
    {
        if (!OperatingSystem.IsWindows())
            return;

        SetHandleInformation(GetStdHandle(StandardOutput), InheritFlag, flags: 0);
        SetHandleInformation(GetStdHandle(StandardError), InheritFlag, flags: 0);
    }

    /// <summary>
    /// Runs a program in this process's Windows console, with an old code page. Returns whether the console's settings
    /// were kept, whether there is colour, and then the screen.
    /// </summary>
    public static string RunAndReadScreen(string program, string[] arguments)
    {
        using var console = File.OpenHandle("CONOUT$", FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        var handle = console.DangerousGetHandle();
        Check(SetHandleInformation(handle, InheritFlag, InheritFlag));
        Check(SetStdHandle(StandardOutput, handle) && SetStdHandle(StandardError, handle));
        Check(SetConsoleOutputCP(OldCodePage));
        Check(GetConsoleMode(handle, out var modeBefore));

        using (var process = Process.Start(program, arguments))
            process.WaitForExit();

        var text = new char[2000];
        var colours = new ushort[text.Length];
        Check(ReadConsoleOutputCharacterW(handle, text, text.Length, position: 0, out _));
        Check(ReadConsoleOutputAttribute(handle, colours, colours.Length, position: 0, out _));
        Check(GetConsoleMode(handle, out var modeAfter));

        // Windows acts on escape sequences. Wine's console only keeps them.
        var hasColour = colours.Distinct().Count() > 1 || new string(text).Contains("[32m", StringComparison.Ordinal);
        var isKept = modeAfter == modeBefore && GetConsoleOutputCP() == OldCodePage;
        return $"settings kept: {isKept}\ncolour: {hasColour}\n{new string(text)}";
    }

    private static void Check(bool hasSucceeded)
    {
        if (!hasSucceeded)
            throw new Win32Exception();
    }

    [DllImport("libc", EntryPoint = "kill", SetLastError = true)]
    private static extern int Kill(int process, int signal);

    [DllImport("kernel32")]
    private static extern bool FreeConsole();

    [DllImport("kernel32", SetLastError = true)]
    private static extern bool AttachConsole(int process);

    [DllImport("kernel32", SetLastError = true)]
    private static extern bool SetConsoleCtrlHandler(nint handler, bool ignore);

    [DllImport("kernel32", SetLastError = true)]
    private static extern bool GenerateConsoleCtrlEvent(uint signal, int group);

    [DllImport("kernel32")]
    private static extern nint GetStdHandle(int which);

    [DllImport("kernel32", SetLastError = true)]
    private static extern bool SetStdHandle(int which, nint handle);

    [DllImport("kernel32", SetLastError = true)]
    private static extern bool SetHandleInformation(nint handle, uint mask, uint flags);

    [DllImport("kernel32")]
    private static extern uint GetConsoleOutputCP();

    [DllImport("kernel32", SetLastError = true)]
    private static extern bool SetConsoleOutputCP(uint codePage);

    [DllImport("kernel32", SetLastError = true)]
    private static extern bool GetConsoleMode(nint console, out uint mode);

    [DllImport("kernel32", CharSet = CharSet.Unicode, SetLastError = true)]
    private static extern bool ReadConsoleOutputCharacterW(
        nint console,
        [Out] char[] text,
        int length,
        int position,
        out int count
    );

    [DllImport("kernel32", SetLastError = true)]
    private static extern bool ReadConsoleOutputAttribute(
        nint console,
        [Out] ushort[] colours,
        int length,
        int position,
        out int count
    );
}
