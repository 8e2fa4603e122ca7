namespace Pando.Platform.Processes;

/// <summary>A running program that pando started, with its standard streams.</summary>
internal abstract class ChildProcess : IDisposable
{
    /// <summary>
    /// The child's standard input, if it was started with <see cref="StreamRouting.Input"/>. Each write reaches the
    /// child at once.
    /// </summary>
    public Stream Input => field ??= new FlushingStream(InputPipe);

    public abstract Stream Output { get; }

    /// <summary>Empty if the errors go to <see cref="Output"/>, as they do unless the routing separates them.</summary>
    public abstract Stream Errors { get; }

    /// <summary>The signal that ended the process, if one did.</summary>
    public int? Signal { get; protected set; }

    /// <summary>The stream that <see cref="Input"/> wraps and flushes, since .NET buffers it on Windows.</summary>
    protected abstract Stream InputPipe { get; }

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

    /// <summary>Passes on the output until the process and its children close it, and returns the exit code.</summary>
    /// <param name="write">Receives each chunk of output.</param>
    /// <param name="lateOutput">How long to wait for children that keep the output open after it exits.</param>
    public abstract int ForwardOutput(Action<ReadOnlySpan<byte>> write, LateOutputPolicy lateOutput);

    public int ForwardOutput(Action<ReadOnlySpan<byte>> write) => ForwardOutput(write, LateOutputPolicy.Brief);

    /// <summary>Waits for the process to exit, and returns its exit code.</summary>
    public abstract int Wait();

    /// <summary>
    /// Begins to end the process and all its descendants, and does not wait. Any thread may call this. A running call
    /// of <c>ForwardOutput</c> returns once they are gone.
    /// </summary>
    public abstract void Stop();

    public abstract void Dispose();
}
