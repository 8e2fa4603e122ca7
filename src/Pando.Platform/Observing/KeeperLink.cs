using Pando.Platform.Processes;

namespace Pando.Platform.Observing;

/// <summary>Starts the <see cref="Keeper"/>, and sends it each listener.</summary>
internal static unsafe class KeeperLink
{
    private const int UnixFamily = 1;
    private const int PacketSocket = 5;
    private const int NoSignalFlag = 0x4000;
    private const int NoSocket = -1;

    private static readonly Lazy<int> Socket = new(StartKeeper);

    /// <summary>
    /// The words that start pando, which the entry point sets. A program that only uses this library has no keeper.
    /// </summary>
    public static Func<string[]>? GetOwnCommand { get; set; }

    /// <summary>Returns false if the keeper is needed and cannot be started.</summary>
    public static bool EnsureStarted() => GetOwnCommand is null || Socket.Value != NoSocket;

    /// <summary>Gives the keeper a copy of a listener, and the id of the first call that it reported.</summary>
    public static void Share(int listener, ulong firstId)
    {
        if (GetOwnCommand is null)
            return;

        var data = new Kernel.Region((long)&firstId, sizeof(ulong));
        var descriptor = new Kernel.PassedDescriptor(listener);
        var message = new Kernel.Message
        {
            Data = &data,
            DataCount = 1,
            Control = &descriptor,
            ControlLength = sizeof(Kernel.PassedDescriptor),
        };

        // This fails if someone has killed the keeper. The run goes on without its protection.
        nint result;
        do
        {
            result = Kernel.Send(Socket.Value, &message, NoSignalFlag);
        } while (result < 0 && Libc.LastError == Libc.Interrupted);
    }

    private static int StartKeeper()
    {
        var ends = stackalloc int[2];
        if (Kernel.CreateSocketPair(UnixFamily, PacketSocket | Kernel.CloseOnExec, protocol: 0, ends) != 0)
            return NoSocket;

        var command = new Command([.. GetOwnCommand!(), Keeper.Argument, $"{Environment.ProcessId}"], Folder: "/");
        var error = PosixSpawn.Start(
            command.Argv[0],
            command,
            command.BuildEnvironment(),
            standardStreams: [ends[0], PosixSpawn.EmptyInput, PosixSpawn.EmptyInput],
            inNewSession: true,
            isSuspended: false,
            out _
        );
        _ = Libc.Close(ends[0]);
        return error == 0 ? ends[1] : NoSocket;
    }
}
