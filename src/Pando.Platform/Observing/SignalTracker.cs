namespace Pando.Platform.Observing;

/// <summary>
/// Keeps signals from changing what a task does. Until the listener has received a held call, a signal can interrupt
/// it, and it starts again only if the handler has <c>SA_RESTART</c>. Few programs expect that of <c>stat</c>, and many
/// would take it for a missing file. This follows the signals that programs use in their ordinary work.
/// </summary>
internal sealed class SignalTracker
{
    private const int FirstUserSignal = 10;
    private const int SecondUserSignal = 12;
    private const int AlarmSignal = 14;
    private const int ChildSignal = 17;

    public static readonly int[] Signals = [FirstUserSignal, SecondUserSignal, AlarmSignal, ChildSignal];

    /// <summary>A lower address is <c>SIG_DFL</c> or <c>SIG_IGN</c>.</summary>
    private const ulong LowestHandler = 2;

    private const long RestartFlag = 0x10000000;

    /// <summary>The signals that some process handles without that flag.</summary>
    private readonly HashSet<int> _interrupting = [];

    /// <summary>The signals that may have been sent. The end of any child sends one.</summary>
    private readonly HashSet<int> _sent = [ChildSignal];

    /// <summary>Notes a call that sets a handler, sends a signal or starts a timer.</summary>
    public void Record(SystemCall call, CallingThread thread, ReadOnlySpan<long> arguments)
    {
        var signal = call.Signal == SystemCall.None ? AlarmSignal : (int)arguments[call.Signal];
        if (call.Kind == CallKind.HandleSignal)
            RecordHandler(thread, signal, address: arguments[1]);
        else
            _sent.Add(signal);
    }

    /// <summary>
    /// Call this when a call was interrupted. Returns whether it may have failed, and not started again.
    /// </summary>
    public bool MayHaveFailedCall() => _interrupting.RemoveWhere(_sent.Contains) > 0;

    private void RecordHandler(CallingThread thread, int signal, long address)
    {
        if (address == 0 || !thread.TryRead(address, out SignalAction action))
            return;
        if (action.Handler < LowestHandler || (action.Flags & RestartFlag) != 0)
            return;

        // These shells handle SIGCHLD in every script. They wait for children in ways that the flag does not affect.
        var program = Path.GetFileName(thread.ReadLink("exe"));
        if (signal == ChildSignal && program is "dash" or "ash" or "busybox")
            thread.Write(address + sizeof(ulong), action.Flags | RestartFlag);
        else
            _interrupting.Add(signal);
    }

    /// <summary>The start of the kernel's <c>struct sigaction</c>.</summary>
    private readonly record struct SignalAction(ulong Handler, long Flags);
}
