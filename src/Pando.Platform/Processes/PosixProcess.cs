using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Pando.Platform.Observing;

namespace Pando.Platform.Processes;

/// <summary>A child process on Linux or macOS.</summary>
/// <remarks>
/// This does not use <see cref="System.Diagnostics.Process"/>, which lacks two things. It cannot start the child in a
/// new Unix session, which lets one signal reach everything that the child starts. And it cannot give output and errors
/// one pipe, which keeps them in order.
/// </remarks>
internal sealed class PosixProcess : ChildProcess
{
    // Options of waitpid.
    private const int UntilExit = 0;
    private const int DoNotWait = 1;

    private const int UnknownExitCode = 255;

    /// <summary>As in a shell, a process that a signal ended has this exit code plus the signal's number.</summary>
    private const int SignalExitCodeBase = 128;

    private readonly int _id;
    private readonly bool _isSupervised;
    private readonly int _outputDescriptor;
    private readonly Stream? _input;
    private readonly Stream? _errors;
    private readonly TerminalModes? _savedTerminalModes;
    private int? _exitCode;

    /// <summary>Prepares macOS for the first child, before any of its pipes is opened.</summary>
    static PosixProcess()
    {
        if (!OperatingSystem.IsMacOS())
            return;

        OpenFileLimit.Raise();
        InheritedDescriptors.Record();
    }

    private PosixProcess(int id, ChildPipes pipes, bool isSupervised, TerminalModes? savedTerminalModes)
    {
        _id = id;
        _isSupervised = isSupervised;
        _savedTerminalModes = savedTerminalModes;
        _outputDescriptor = pipes.Output.ReadEnd;
        Output = WrapInStream(pipes.Output.ReadEnd, FileAccess.Read);
        _errors = pipes.Errors is { } errors ? WrapInStream(errors.ReadEnd, FileAccess.Read) : null;
        _input = pipes.Input is { } input ? WrapInStream(input.WriteEnd, FileAccess.Write) : null;
    }

    public override Stream Output { get; }

    public override Stream Errors => _errors ?? Stream.Null;

    public override Stream Input => _input ?? Stream.Null;

    protected override bool HasExited => TryCollectExitCode(DoNotWait);

    private Observer? Observer { get; init; }

    /// <exception cref="ProcessStartException">The program could not be started.</exception>
    public static PosixProcess Start(
        string program,
        Command command,
        Dictionary<string, string> environment,
        StreamRouting routing
    )
    {
        var readsKeyboard = routing.HasFlag(StreamRouting.Keyboard);
        var isSupervised = routing.HasFlag(StreamRouting.Supervised);
        var pipes = ChildPipes.Open(routing);
        var streams = pipes.ChooseStandardStreams(routing);
        var terminalModes = readsKeyboard ? TerminalModes.Save() : null;

        // The supervisor kills the child if pando dies. It is told before the start too, so that no moment is missed.
        var pipeInode = isSupervised ? Supervisor.OnStarting(pipes.Output.WriteEnd) : 0;

        // A child that reads the keyboard must stay in pando's session, which owns the terminal.
        var inNewSession = !readsKeyboard;

        // On macOS the supervisor cannot find a child by its pipe, so the child waits until its id is registered.
        var isSuspended = OperatingSystem.IsMacOS() && isSupervised && inNewSession;
        var error = PosixSpawn.Start(program, command, environment, streams, inNewSession, isSuspended, out var id);
        var hasStarted = error == 0;
        if (isSupervised)
            Supervisor.OnStarted(pipeInode, hasStarted ? id : null);
        if (isSuspended && hasStarted)
            _ = Libc.Kill(id, Libc.SigContinue);
        pipes.CloseChildEnds();

        var process = new PosixProcess(id, pipes, isSupervised && hasStarted, terminalModes)
        {
            Observer = command.Observer,
        };
        if (hasStarted)
            return process;

        // Disposing it closes pando's ends of the pipes.
        process.Dispose();
        throw new ProcessStartException($"cannot run '{command.Argv[0]}': {Marshal.GetPInvokeErrorMessage(error)}");
    }

    public override void Dispose()
    {
        _input?.Dispose();
        _errors?.Dispose();
        Output.Dispose();
        if (_isSupervised)
            Supervisor.OnEnded(_id);
        _savedTerminalModes?.Restore();
    }

    protected override unsafe int? TryReadOutput(Span<byte> buffer, int milliseconds)
    {
        // A closed pipe counts as readable too.
        var request = new Libc.PollRequest(_outputDescriptor, Libc.PollRequest.Readable);
        if (Libc.Poll(ref request, count: 1, milliseconds) <= 0)
            return null;

        nint count;
        do
        {
            fixed (byte* start = buffer)
                count = Libc.Read(_outputDescriptor, start, buffer.Length);
        } while (count < 0 && Libc.LastError == Libc.Interrupted);

        return (int)Math.Max(count, 0);
    }

    protected override int WaitForExit()
    {
        TryCollectExitCode(UntilExit);
        Observer?.OnExited(_id);
        return _exitCode!.Value;
    }

    protected override void EndWithDescendants() => ProcessTree.End([_id]);

    private static FileStream WrapInStream(int descriptor, FileAccess access) =>
        new(new SafeFileHandle(descriptor, ownsHandle: true), access, bufferSize: 0);

    /// <summary>Returns false if the process is still running.</summary>
    private bool TryCollectExitCode(int waitOptions)
    {
        while (_exitCode is null)
        {
            var result = Libc.WaitPid(_id, out var status, waitOptions);
            if (result == 0)
                return false;

            if (result > 0)
                RecordExit(status);
            else if (Libc.LastError != Libc.Interrupted)
                _exitCode = UnknownExitCode;
        }

        return true;
    }

    /// <summary>The low seven bits of a wait status are the signal, and the second byte is the exit code.</summary>
    private void RecordExit(int waitStatus)
    {
        var signal = waitStatus & 0x7F;
        if (signal == 0)
        {
            _exitCode = (waitStatus >> 8) & 0xFF;
            return;
        }

        Signal = signal;
        _exitCode = SignalExitCodeBase + signal;
    }
}
