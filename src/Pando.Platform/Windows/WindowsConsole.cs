using System.Runtime.InteropServices;

namespace Pando.Platform.Windows;

/// <summary>
/// Sets up a Windows console to behave like a Unix terminal. The settings belong to the console, which the user's shell
/// shares, so they are put back when pando exits.
/// </summary>
internal static class WindowsConsole
{
    private const uint EnableVirtualTerminalProcessing = 4;
    private const uint Utf8CodePage = 65001;
    private const int MaxProcesses = 4096;

    /// <summary>What undoes each change, with the latest on top.</summary>
    private static readonly Stack<Action> Undo = new();

    private static readonly List<PosixSignalRegistration> SignalHandlers = [];

    /// <summary>Whether pando has a console. It may have one even if its output goes to a pipe.</summary>
    public static bool IsAttached => Kernel32.GetConsoleOutputCP() != 0;

    /// <summary>
    /// Makes tasks write UTF-8, until pando exits. <c>cmd.exe</c> and .NET programs write in the console's code page,
    /// even to a pipe.
    /// </summary>
    public static void SetUp()
    {
        AppDomain.CurrentDomain.ProcessExit += (_, _) => Restore();

        // Ctrl-C ends pando without that event. Later handlers are called first, so this one sees if they kept it
        // going.
        SignalHandlers.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, RestoreIfEnding));
        SignalHandlers.Add(PosixSignalRegistration.Create(PosixSignal.SIGQUIT, RestoreIfEnding));

        var codePage = Kernel32.GetConsoleOutputCP();
        if (codePage != Utf8CodePage && Kernel32.SetConsoleOutputCP(Utf8CodePage) != 0)
            RememberUndo(() => _ = Kernel32.SetConsoleOutputCP(codePage));
    }

    /// <summary>Returns false if the handle is not a console, or is one that cannot show escape sequences.</summary>
    public static bool TryEnableEscapeSequences(nint handle)
    {
        if (Kernel32.GetConsoleMode(handle, out var mode) == 0)
            return false;
        if (Kernel32.SetConsoleMode(handle, mode | EnableVirtualTerminalProcessing) == 0)
            return false;

        RememberUndo(() => _ = Kernel32.SetConsoleMode(handle, mode));
        return true;
    }

    /// <summary>
    /// Turns escape sequences on again. Programs such as those of Git Bash turn them off when they exit.
    /// </summary>
    public static void KeepEscapeSequences(nint handle)
    {
        if (Kernel32.GetConsoleMode(handle, out var mode) != 0 && (mode & EnableVirtualTerminalProcessing) == 0)
            _ = Kernel32.SetConsoleMode(handle, mode | EnableVirtualTerminalProcessing);
    }

    /// <summary>
    /// Sends Ctrl-Break to the group that a process leads, and returns whether it could. The process must be on pando's
    /// console: for any other, Windows reports success and does nothing.
    /// </summary>
    public static unsafe bool TrySendCtrlBreak(int processId)
    {
        const uint CtrlBreak = 1;

        var ids = new int[MaxProcesses];
        int count;
        fixed (int* start = ids)
            count = Kernel32.GetConsoleProcessList(start, ids.Length);

        var isOnConsole = count <= ids.Length && ids.AsSpan(0, count).Contains(processId);
        return isOnConsole && Kernel32.GenerateConsoleCtrlEvent(CtrlBreak, processId) != 0;
    }

    /// <summary>The size of the console's window, or zeros if it is unknown.</summary>
    public static unsafe TerminalSize ReadSize(nint handle)
    {
        var info = default(ScreenBufferInfo);
        if (Kernel32.GetConsoleScreenBufferInfo(handle, &info) == 0)
            return default;
        return new TerminalSize(info.Right - info.Left + 1, info.Bottom - info.Top + 1);
    }

    private static void RestoreIfEnding(PosixSignalContext signal)
    {
        if (!signal.Cancel)
            Restore();
    }

    private static void Restore()
    {
        lock (Undo)
        {
            while (Undo.TryPop(out var undo))
                undo();
        }
    }

    private static void RememberUndo(Action undo)
    {
        lock (Undo)
            Undo.Push(undo);
    }

    /// <summary>The part of <c>CONSOLE_SCREEN_BUFFER_INFO</c> that gives the edges of the window.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 22)]
    private struct ScreenBufferInfo
    {
        [FieldOffset(10)]
        public short Left;

        [FieldOffset(12)]
        public short Top;

        [FieldOffset(14)]
        public short Right;

        [FieldOffset(16)]
        public short Bottom;
    }
}
