namespace Pando.Platform.Observing;

/// <summary>
/// Keeps a child's end from failing a call of its shell. A signal may interrupt a held call, which starts again only if
/// the handler has <c>SA_RESTART</c>. dash and BusyBox handle SIGCHLD without that flag, and take an interrupted
/// <c>stat</c> for a missing file. So the flag is added for them. They wait for children in ways that it does not
/// affect.
/// </summary>
internal static class ShellSignals
{
    /// <summary>In the kernel's <c>struct sigaction</c>, the flags follow the handler's address.</summary>
    private const int FlagsOffset = 8;

    private const long RestartFlag = 0x10000000;

    /// <param name="thread">A thread that is setting its handler of SIGCHLD.</param>
    /// <param name="action">The address of the new <c>struct sigaction</c>, or 0.</param>
    public static void RestartInterruptedCalls(CallingThread thread, long action)
    {
        if (action == 0 || !thread.TryRead(action + FlagsOffset, out long flags) || (flags & RestartFlag) != 0)
            return;

        if (Path.GetFileName(thread.ReadLink("exe")) is "dash" or "ash" or "busybox")
            thread.Write(action + FlagsOffset, flags | RestartFlag);
    }
}
