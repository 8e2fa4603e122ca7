using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Pando.Platform.Observing;

/// <summary>
/// Installs a filter, and answers the calls that it holds. A "listener" is the descriptor through which the kernel
/// reports those calls. See seccomp_unotify(2).
/// </summary>
internal static unsafe class Seccomp
{
    private const int SetNoNewPrivileges = 38;
    private const int SetFilter = 1;

    // Flags of a filter. The first keeps the kernel from slowing the process down against speculative execution. With
    // the last, which needs Linux 5.19, only a fatal signal interrupts a call that the listener has received.
    private const int AllowSpeculation = 4;
    private const int NewListener = 8;
    private const int WaitKillable = 32;

    // Requests to a listener.
    private const ulong ReceiveRequest = 0xC0502100;
    private const ulong SendRequest = 0xC0182101;
    private const ulong SetFlagsRequest = 0x40082104;

    private const uint ContinueFlag = 1;
    private const int SameCoreFlag = 1;

    /// <summary>
    /// Puts the calling thread, and all that it starts from now on, under a filter for good. It allocates nothing.
    /// </summary>
    /// <returns>The listener, or the negated errno.</returns>
    public static int Install(Processor processor, SeccompFilter.Instruction[] filter)
    {
        if (Kernel.Call(processor.ControlProcess, SetNoNewPrivileges, 1) != 0)
            return -Libc.LastError;

        fixed (SeccompFilter.Instruction* instructions = filter)
        {
            // This is C's struct sock_fprog: a length, padded to eight bytes, and then an address.
            var program = stackalloc long[] { filter.Length, (long)instructions };
            const int Flags = AllowSpeculation | NewListener | WaitKillable;
            var listener = Kernel.Call(processor.Seccomp, SetFilter, Flags, (long)program);
            return listener < 0 ? -Libc.LastError : (int)listener;
        }
    }

    /// <summary>Has the caller and the listener take turns on one core. Linux before 6.6 ignores this.</summary>
    public static void PreferSameCore(int listener) =>
        _ = Kernel.Control(listener, SetFlagsRequest, (void*)SameCoreFlag);

    /// <summary>Returns false if a signal has interrupted the call in the meantime.</summary>
    public static bool TryReceive(int listener, out HeldCall call)
    {
        call = default;
        fixed (HeldCall* buffer = &call)
            return Kernel.Control(listener, ReceiveRequest, buffer) == 0;
    }

    /// <summary>Lets a call go on as if there were no filter. It does nothing if no such call waits.</summary>
    public static void Continue(int listener, ulong id)
    {
        var response = new Response(id, Value: 0, Error: 0, ContinueFlag);
        int result;
        do
        {
            result = Kernel.Control(listener, SendRequest, &response);
        } while (result != 0 && Libc.LastError == Libc.Interrupted);
    }

    /// <summary>C's <c>struct seccomp_notif</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal struct HeldCall
    {
        /// <summary>A listener numbers its calls in order, from a random start.</summary>
        public ulong Id;
        public int Thread;
        public uint Flags;
        public int Number;
        public uint AuditCode;
        public long InstructionPointer;
        public CallArguments Arguments;
    }

    [InlineArray(6)]
    internal struct CallArguments
    {
        private long _first;
    }

    /// <summary>C's <c>struct seccomp_notif_resp</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Response(ulong Id, long Value, int Error, uint Flags);
}
