using System.Buffers;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Pando.Platform.Processes;

/// <summary>
/// A child on Linux or macOS. <see cref="Process"/> cannot give a child a session of its own, which is what lets one signal
/// reach everything that it started, nor one pipe for both output and errors, which is what keeps them in order.
/// </summary>
internal sealed unsafe class PosixProcess : ChildProcess
{
    private const int NoHang = 1;
    private const int PollMilliseconds = 25;
    private const int LargestPipe = 1 << 20;
    private readonly int _id;
    private readonly bool _supervised;
    private readonly int _outputDescriptor;
    private readonly Stream? _input;
    private readonly Stream? _errors;
    private readonly byte[]? _modes;
    private readonly Lock _stopping = new();
    private Thread? _stopper;
    private int? _exitCode;

    public PosixProcess(string program, Command command, Dictionary<string, string> environment, StreamRouting wiring)
    {
        var output = OpenPipe();
        var errors = wiring.HasFlag(StreamRouting.SeparateErrors) ? OpenPipe() : (Read: -1, output.Write);
        var input = wiring.HasFlag(StreamRouting.Input) ? OpenPipe() : (Read: -1, Write: -1);
        var (keyboard, terminal) = (wiring.HasFlag(StreamRouting.Keyboard), wiring.HasFlag(StreamRouting.Terminal));
        _modes = keyboard ? TerminalModes() : null;
        int[] standard =
        [
            keyboard && input.Read < 0 ? 0 : input.Read,
            terminal ? 1 : output.Write,
            terminal ? 2 : errors.Write,
        ];
        var supervised = wiring.HasFlag(StreamRouting.Supervised);
        var expected = supervised ? Supervisor.Expect(output.Write) : 0;
        var failure = Spawn(program, command, environment, standard, ownSession: !keyboard, out _id);
        if (supervised)
            Supervisor.Started(expected, failure == 0 ? _id : null);
        _supervised = supervised && failure == 0;
        foreach (var end in new[] { input.Read, output.Write, errors.Write }.Distinct().Where(end => end >= 0))
            _ = Libc.Close(end);

        _outputDescriptor = output.Read;
        Output = Open(output.Read, FileAccess.Read);
        _errors = errors.Read < 0 ? null : Open(errors.Read, FileAccess.Read);
        _input = input.Write < 0 ? null : Open(input.Write, FileAccess.Write);
        if (failure != 0)
        {
            Dispose();
            throw new StartException($"cannot run '{command.Argv[0]}': {Marshal.GetPInvokeErrorMessage(failure)}");
        }
    }

    protected override Stream InputPipe => _input ?? Stream.Null;

    public override Stream Output { get; }

    public override Stream Errors => _errors ?? Stream.Null;

    private bool IsStopping => Volatile.Read(ref _stopper) is not null;

    public override int Pump(Action<ReadOnlySpan<byte>> write, LateOutput late)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(1 << 16);
        var isOpen = true;
        while (isOpen && !Reap(NoHang))
            isOpen = !HasOutput(PollMilliseconds) || PassOn(buffer, write) > 0;

        var endedAt = Stopwatch.GetTimestamp();
        while (isOpen && Stopwatch.GetElapsedTime(endedAt) < (IsStopping ? LateOutput.Brief : late).Limit)
            isOpen = !HasOutput(PollMilliseconds) || PassOn(buffer, write) > 0;

        // A slow reader may have used up the time. That must not cost the task what is in the pipe already.
        var drained = 0;
        while (isOpen && drained <= LargestPipe && HasOutput(milliseconds: 0))
        {
            var count = PassOn(buffer, write);
            drained += count;
            isOpen = count > 0;
        }

        ArrayPool<byte>.Shared.Return(buffer);
        if (isOpen && !IsStopping)
            late.OnGivingUp?.Invoke();
        return Wait();
    }

    public override int Wait()
    {
        Reap(0);
        _stopper?.Join();
        return _exitCode!.Value;
    }

    public override void Stop()
    {
        lock (_stopping)
            _stopper ??= Threads.Start(() => ProcessTree.End([_id]));
    }

    public override void Dispose()
    {
        _input?.Dispose();
        _errors?.Dispose();
        Output.Dispose();
        if (_supervised)
            Supervisor.Ended(_id);

        // A program that is ended has no chance to put the terminal back.
        fixed (byte* modes = _modes)
            _ = modes is null ? 0 : Libc.SetTerminalModes(0, 0, modes);
    }

    private static byte[]? TerminalModes()
    {
        var modes = new byte[256];
        fixed (byte* start = modes)
            return Libc.GetTerminalModes(0, start) == 0 ? modes : null;
    }

    /// <summary>Whether a read would return at once, as it also does at the end.</summary>
    private bool HasOutput(int milliseconds)
    {
        var request = new Libc.PollRequest(_outputDescriptor, Libc.PollRequest.Readable);
        return Libc.Poll(ref request, 1, milliseconds) > 0;
    }

    /// <summary>Reads once. Returns the number of bytes, which is 0 at the end.</summary>
    private int PassOn(byte[] buffer, Action<ReadOnlySpan<byte>> write)
    {
        nint count;
        do
        {
            fixed (byte* start = buffer)
                count = Libc.Read(_outputDescriptor, start, buffer.Length);
        } while (count < 0 && Libc.Error == Libc.Interrupted);

        if (count <= 0)
            return 0;
        write(buffer.AsSpan(0, (int)count));
        return (int)count;
    }

    private bool Reap(int options)
    {
        while (_exitCode is null)
        {
            var result = Libc.WaitPid(_id, out var status, options);
            if (result == 0)
                return false;
            if (result < 0 && Libc.Error == Libc.Interrupted)
                continue;
            Signal = result > 0 && (status & 0x7F) != 0 ? status & 0x7F : null;
            _exitCode = result < 0 ? 255 : (128 + Signal) ?? ((status >> 8) & 0xFF);
        }

        return true;
    }

    private static int Spawn(
        string program,
        Command command,
        Dictionary<string, string> environment,
        ReadOnlySpan<int> standard,
        bool ownSession,
        out int id
    )
    {
        const short DefaultSignals = 0x04,
            ClearMask = 0x08;
        var newSession = (short)(
            !ownSession ? 0
            : OperatingSystem.IsLinux() ? 0x80
            : 0x400
        );
        var actions = stackalloc long[64];
        var attributes = stackalloc long[64];
        var signals = stackalloc long[16];
        _ = Libc.InitActions(actions) | Libc.InitAttributes(attributes);
        try
        {
            for (var descriptor = 0; descriptor < standard.Length; descriptor++)
            {
                _ =
                    standard[descriptor] < 0
                        ? Libc.AddOpen(actions, descriptor, "/dev/null", 0, 0)
                        : Libc.AddDuplicate(actions, standard[descriptor], descriptor);
            }

            // .NET ignores SIGPIPE, and a child would inherit that.
            _ =
                Libc.AddChangeFolder(actions, command.Folder)
                | Libc.FillSignals(signals)
                | Libc.SetDefaultSignals(attributes, signals)
                | Libc.SetFlags(attributes, (short)(DefaultSignals | ClearMask | newSession));
            environment["PWD"] = command.Folder;
            return Libc.Spawn(
                out id,
                program,
                actions,
                attributes,
                [.. command.Argv, null],
                [.. environment.Select(pair => $"{pair.Key}={pair.Value}"), null]
            );
        }
        finally
        {
            _ = Libc.DestroyActions(actions) | Libc.DestroyAttributes(attributes);
        }
    }

    private static (int Read, int Write) OpenPipe()
    {
        const int CloseOnExec = 0x10;
        var ends = stackalloc int[2];
        return Libc.Pipe(ends, CloseOnExec) == 0
            ? (ends[0], ends[1])
            : throw new StartException(
                $"cannot open a pipe: {Marshal.GetLastPInvokeErrorMessage()}. Lower --parallelism."
            );
    }

    private static FileStream Open(int descriptor, FileAccess access) =>
        new(new SafeFileHandle(descriptor, ownsHandle: true), access, bufferSize: 0);
}
