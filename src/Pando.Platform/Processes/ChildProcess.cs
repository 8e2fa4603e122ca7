namespace Pando.Platform.Processes;

/// <summary>How a child is connected. By default its input is empty, and its errors share one pipe with its output.</summary>
[Flags]
internal enum StreamRouting
{
    Default = 0,
    Input = 1,
    SeparateErrors = 2,

    /// <summary>It and its descendants are ended if pando is interrupted or killed.</summary>
    Supervised = 4,

    /// <summary>It reads pando's own input, and so stays in the terminal's foreground with pando.</summary>
    Keyboard = 8,

    /// <summary>It writes straight to pando's own output and errors.</summary>
    Terminal = 16,
}

/// <summary>A running program.</summary>
internal abstract class ChildProcess : IDisposable
{
    /// <summary>Each write reaches the child at once.</summary>
    public Stream Input => field ??= new FlushingStream(InputPipe);

    public abstract Stream Output { get; }

    public abstract Stream Errors { get; }

    /// <summary>The signal that ended it, if one did.</summary>
    public int? Signal { get; protected set; }

    /// <summary>The child's standard input. On Windows, .NET buffers it.</summary>
    protected abstract Stream InputPipe { get; }

    /// <exception cref="StartException">The program or its folder is missing, or it may not be run.</exception>
    public static ChildProcess Start(Command command, StreamRouting wiring)
    {
        var environment = command.Environment();
        if (!Directory.Exists(command.Folder))
            throw new StartException($"cannot run '{command.Argv[0]}': the folder {command.Folder} does not exist");
        var program = ProgramPath.Find(command.Argv[0], environment.GetValueOrDefault("PATH"), command.Folder)
            ?? throw new StartException(
                $"cannot run '{command.Argv[0]}': no such program. Install it, or add its folder to PATH."
            );
        return OperatingSystem.IsWindows()
            ? new WindowsProcess(program, command, environment, wiring)
            : new PosixProcess(program, command, environment, wiring);
    }

    /// <summary>Passes on the output until the process and its children close it, and returns its exit code.</summary>
    public abstract int Pump(Action<ReadOnlySpan<byte>> write, LateOutput late);

    public int Pump(Action<ReadOnlySpan<byte>> write) => Pump(write, LateOutput.Brief);

    public abstract int Wait();

    /// <summary>
    /// Begins to end the process and all its descendants. Any thread may call it; pumping ends once they are gone.
    /// </summary>
    public abstract void Stop();

    public abstract void Dispose();
}
