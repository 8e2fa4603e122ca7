using System.Buffers;
using System.Diagnostics;
using Pando.Platform.Windows;

namespace Pando.Platform.Processes;

/// <summary>A running program that pando started, with its standard streams.</summary>
internal abstract class ChildProcess : IDisposable
{
    /// <summary>How long a process has to clean up once it is asked to stop, before it is killed.</summary>
    public static readonly TimeSpan GracePeriod = TimeSpan.FromSeconds(2);

    private const int PollMilliseconds = 25;
    private const int BufferSize = 64 * 1024;
    private const int MaxPipeCapacity = 1024 * 1024;

    private readonly Lock _stopLock = new();
    private Thread? _stopThread;

    /// <summary>
    /// The child's standard input, if it was started with <see cref="StreamRouting.Input"/>. It has no buffer, so each
    /// write reaches the child at once.
    /// </summary>
    public abstract Stream Input { get; }

    public abstract Stream Output { get; }

    /// <summary>Empty if the errors go to <see cref="Output"/>, as they do unless the routing separates them.</summary>
    public abstract Stream Errors { get; }

    /// <summary>The signal that ended the process, if one did.</summary>
    public int? Signal { get; protected set; }

    protected abstract bool HasExited { get; }

    private bool IsStopping => Volatile.Read(ref _stopThread) is not null;

    /// <exception cref="ProcessStartException">The program or its folder is missing, or it may not be run.</exception>
    public static ChildProcess Start(Command command, StreamRouting routing)
    {
        var name = command.Argv[0];
        var environment = command.BuildEnvironment();
        if (!Directory.Exists(command.Folder))
            throw new ProcessStartException($"cannot run '{name}': the folder {command.Folder} does not exist");

        var program = ProgramPath.Find(name, environment.GetValueOrDefault("PATH"), command.Folder);
        if (program is null)
        {
            throw new ProcessStartException(
                $"cannot run '{name}': no such program. Install it, or add its folder to PATH."
            );
        }

        return OperatingSystem.IsWindows()
            ? WindowsProcess.Start(program, command, environment, routing)
            : PosixProcess.Start(program, command, environment, routing);
    }

    /// <summary>
    /// Ends the processes that finished tasks left in the background. This is for an interrupted run: one that ends
    /// normally leaves them alone.
    /// </summary>
    public static void EndLingering()
    {
        if (OperatingSystem.IsWindows())
            JobObject.EndLingering();
        else
            Supervisor.EndLingering();
    }

    /// <summary>Passes on the output until the process and its children close it, and returns the exit code.</summary>
    /// <param name="write">Receives each chunk of output.</param>
    /// <param name="lateOutput">How long to wait for children that keep the output open after it exits.</param>
    public int ForwardOutput(Action<ReadOnlySpan<byte>> write, LateOutputPolicy lateOutput)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(BufferSize);
        var isOpen = true;
        while (isOpen && !HasExited)
            isOpen = ForwardChunk(buffer, PollMilliseconds, write) != 0;

        // The process has exited, but a child of it may still be writing.
        var exitedAt = Stopwatch.GetTimestamp();
        while (isOpen && Stopwatch.GetElapsedTime(exitedAt) < GetTimeLimit(lateOutput))
            isOpen = ForwardChunk(buffer, PollMilliseconds, write) != 0;

        // A slow callback may have used up that time. What is in the pipe already must not be lost.
        if (isOpen)
            isOpen = DrainPipe(buffer, write);

        ArrayPool<byte>.Shared.Return(buffer);
        if (isOpen && !IsStopping)
            lateOutput.OnGivingUp?.Invoke();
        return Wait();
    }

    public int ForwardOutput(Action<ReadOnlySpan<byte>> write) => ForwardOutput(write, LateOutputPolicy.Brief);

    /// <summary>Waits for the process to exit, and returns its exit code.</summary>
    public int Wait()
    {
        var exitCode = WaitForExit();
        WaitUntilStopped();
        return exitCode;
    }

    /// <summary>
    /// Begins to end the process and all its descendants, and does not wait. Any thread may call this. A running call
    /// of <c>ForwardOutput</c> returns once they are gone.
    /// </summary>
    public void Stop()
    {
        lock (_stopLock)
            _stopThread ??= Threads.Start(EndWithDescendants);
    }

    public abstract void Dispose();

    /// <summary>Returns the number of bytes read, 0 if the pipe is closed, or null if none came in time.</summary>
    protected abstract int? TryReadOutput(Span<byte> buffer, int milliseconds);

    protected abstract int WaitForExit();

    /// <summary>Asks them to stop, kills what is left after the <see cref="GracePeriod"/>, and then returns.</summary>
    protected abstract void EndWithDescendants();

    /// <summary>Waits for the work that <see cref="Stop"/> began, if it was called.</summary>
    protected void WaitUntilStopped() => Volatile.Read(ref _stopThread)?.Join();

    private TimeSpan GetTimeLimit(LateOutputPolicy lateOutput) =>
        IsStopping ? LateOutputPolicy.Brief.Limit : lateOutput.Limit;

    /// <summary>Passes on what the pipe holds, without waiting. Returns whether the pipe is still open.</summary>
    private bool DrainPipe(byte[] buffer, Action<ReadOnlySpan<byte>> write)
    {
        // The limit stops this if a child never stops writing.
        var drainedBytes = 0;
        while (drainedBytes <= MaxPipeCapacity && ForwardChunk(buffer, milliseconds: 0, write) is { } count)
        {
            if (count == 0)
                return false;
            drainedBytes += count;
        }

        return true;
    }

    /// <summary>Reads once, and passes the bytes on. Returns what <see cref="TryReadOutput"/> did.</summary>
    private int? ForwardChunk(byte[] buffer, int milliseconds, Action<ReadOnlySpan<byte>> write)
    {
        var count = TryReadOutput(buffer, milliseconds);
        if (count > 0)
            write(buffer.AsSpan(0, count.Value));
        return count;
    }
}
