namespace Pando.Platform.Observing;

/// <summary>
/// Starts a process under the filter. A filter belongs to a thread and is inherited by its children, so a new thread
/// installs it and starts the process. The rest of pando stays free of it.
/// </summary>
/// <remarks>
/// Once filtered, that thread must not allocate. It could set off a garbage collection, which stops the listener's
/// thread and then reads files, and so would wait for ever. So it signals through an eventfd, and not a .NET lock.
/// </remarks>
internal sealed unsafe class FilteredStart
{
    private const int SemaphoreFlag = 1;
    private const int StackSize = 256 * 1024;

    // Arguments of waitid: P_PID, WEXITED | WNOWAIT, and the size of siginfo_t.
    private const int ById = 1;
    private const int UntilExitWithoutCollecting = 0x01000004;
    private const int SignalInfoSize = 128;

    private static readonly Processor Processor = Processor.Current!;
    private static readonly SeccompFilter.Instruction[] Filter = SeccompFilter.Create(Processor);

    private readonly Func<int> _spawn;
    private readonly int _event;
    private readonly Thread _thread;
    private volatile int _listener;
    private volatile int _result;

    private FilteredStart(Func<int> spawn, int eventDescriptor)
    {
        _spawn = spawn;
        _event = eventDescriptor;
        _thread = new Thread(RunFiltered, StackSize) { IsBackground = true };
    }

    /// <summary>The id of the process, or the negated errno.</summary>
    public int Result => _result;

    /// <summary>Returns null if <paramref name="spawn"/> was not called, for want of a filter.</summary>
    /// <param name="spawn">Starts the process without allocating, and returns its id or the negated errno.</param>
    /// <param name="listen">Is given the listener, and must have another thread answer it.</param>
    public static FilteredStart? Run(Func<int> spawn, Action<int> listen)
    {
        var eventDescriptor = Kernel.CreateEvent(count: 0, SemaphoreFlag | Kernel.CloseOnExec);
        if (eventDescriptor < 0)
            return null;

        var start = new FilteredStart(spawn, eventDescriptor);
        var isFiltered = start.RunAndWait(listen);
        _ = Libc.Close(eventDescriptor);
        return isFiltered ? start : null;
    }

    /// <summary>Once the process has exited, waits until the listener has dealt with all its calls.</summary>
    public void WaitForLastCall() => _thread.Join();

    private bool RunAndWait(Action<int> listen)
    {
        _thread.Start();
        WaitForSignal();
        if (_listener < 0)
            return false;

        listen(_listener);
        WaitForSignal();
        return true;
    }

    private void RunFiltered()
    {
        _listener = Seccomp.Install(Processor, Filter);
        Signal();
        if (_listener < 0)
            return;

        // This call returns once the listener works, and so once the keeper has it. No child exists before that.
        Kernel.Call(Processor.CheckAccess, CallingThread.WorkingFolder);
        _result = _spawn();
        Signal();
        if (_result <= 0)
            return;

        // An interrupted call shows as a gap before the next one, so the process's last call needs one after it.
        WaitForExit(_result);
        Kernel.Call(Processor.CheckAccess, CallingThread.WorkingFolder);
    }

    /// <summary>A child may ask for a signal at the end of its parent, which to Linux is this thread.</summary>
    private static void WaitForExit(int id)
    {
        var info = stackalloc byte[SignalInfoSize];
        long result;
        do
        {
            result = Kernel.Call(Processor.WaitForChild, ById, id, (long)info, UntilExitWithoutCollecting);
        } while (result < 0 && Libc.LastError == Libc.Interrupted);
    }

    private void Signal()
    {
        var count = 1L;
        Kernel.Call(Processor.Write, _event, (long)&count, sizeof(long));
    }

    private void WaitForSignal()
    {
        var count = 0L;
        long result;
        do
        {
            result = Kernel.Call(Processor.Read, _event, (long)&count, sizeof(long));
        } while (result < 0 && Libc.LastError == Libc.Interrupted);
    }
}
