using System.Text;
using Pando.Platform.Observing;

namespace Pando.Platform.Processes;

/// <summary>Describes a program to start, and runs it.</summary>
/// <param name="Argv">The program's name or path, and then its arguments.</param>
/// <param name="Folder">The working directory.</param>
/// <param name="Variables">Environment variables to set besides the inherited ones. A null value unsets one.</param>
internal sealed record Command(
    IReadOnlyList<string> Argv,
    string Folder,
    IReadOnlyDictionary<string, string?>? Variables = null
)
{
    /// <summary>The exit code that shells give when a program cannot be found.</summary>
    private const int CannotStartExitCode = 127;

    private const int OutputBufferSize = 64 * 1024;
    private const int ErrorBufferSize = 16 * 1024;

    /// <summary>The wait for the end of standard error, which a process left in the background may keep open.</summary>
    private static readonly TimeSpan LateErrorsTimeout = TimeSpan.FromSeconds(1);

    /// <summary>Compares the names of environment variables as this system does.</summary>
    public static readonly StringComparer VariableNameComparer = OperatingSystem.IsWindows()
        ? StringComparer.OrdinalIgnoreCase
        : StringComparer.Ordinal;

    /// <summary>The environment that every command starts from: pando's own, less its <see cref="Secrets"/>.</summary>
    public static IReadOnlyDictionary<string, string> InheritedVariables { get; private set; } =
        InheritedEnvironment.Read(VariableNameComparer);

    /// <summary>What <see cref="Run"/> writes to the program's standard input.</summary>
    public byte[]? Input { get; init; }

    /// <summary>Where <see cref="Run"/> sends the program's standard error. If null, it joins the output.</summary>
    public Action<ReadOnlySpan<byte>>? Errors { get; init; }

    /// <summary>If set, the program and all that it starts are observed.</summary>
    public Observer? Observer { get; init; }

    /// <summary>
    /// The one spelling of a variable's name that a cache key holds. On Windows that is upper case, since one shell has
    /// <c>Path</c> where another has <c>PATH</c>.
    /// </summary>
    public static string NormalizeVariableName(string name) =>
        OperatingSystem.IsWindows() ? name.ToUpperInvariant() : name;

    /// <summary>Hides more environment variables from every program that starts from now on.</summary>
    public static void WithholdVariables(string[] names)
    {
        var variables = new Dictionary<string, string>(InheritedVariables, VariableNameComparer);
        InheritedEnvironment.RemoveSecrets(variables, names);
        InheritedVariables = variables;
    }

    /// <summary>The whole environment that the program gets.</summary>
    public Dictionary<string, string> BuildEnvironment()
    {
        var environment = new Dictionary<string, string>(InheritedVariables, VariableNameComparer);
        if (Variables is null)
            return environment;

        foreach (var (name, value) in Variables)
        {
            if (value is null)
                environment.Remove(name);
            else
                environment[name] = value;
        }

        return environment;
    }

    /// <summary>Runs a short program to its end, and collects what it prints.</summary>
    /// <exception cref="ProcessStartException">It could not be started.</exception>
    public ProcessResult Capture()
    {
        using var child = ChildProcess.Start(this, StreamRouting.SeparateErrors);

        // Both pipes are read at once, or the program would block when the other one fills up.
        var errors = Threads.RunInBackground(() => new StreamReader(child.Errors).ReadToEnd());
        var output = new MemoryStream();
        child.Output.CopyTo(output, OutputBufferSize);

        var exitCode = child.Wait();
        return new ProcessResult(exitCode, output.GetBuffer().AsMemory(0, (int)output.Length), errors.Value.Trim());
    }

    /// <summary>
    /// Runs a task's program, and returns its exit code. If it cannot be started, the reason is written as its output
    /// and the exit code is 127.
    /// </summary>
    /// <param name="write">Receives the output, and the errors too unless <see cref="Errors"/> is set.</param>
    /// <param name="cancellation">Ends the program and all its descendants.</param>
    /// <param name="routing">Flags to add, such as for an interactive task.</param>
    /// <param name="lateOutput">How long to wait for children that keep the output open after it exits.</param>
    public int Run(
        Action<ReadOnlySpan<byte>> write,
        CancellationToken cancellation,
        StreamRouting routing = StreamRouting.Default,
        LateOutputPolicy? lateOutput = null
    )
    {
        routing |= StreamRouting.Supervised;
        if (Input is not null)
            routing |= StreamRouting.Input;
        if (Errors is not null)
            routing |= StreamRouting.SeparateErrors;

        try
        {
            using var child = ChildProcess.Start(this, routing);
            return RunToEnd(child, write, lateOutput ?? LateOutputPolicy.Brief, cancellation);
        }
        catch (ProcessStartException error)
        {
            write(Encoding.UTF8.GetBytes(error.Message + "\n"));
            return CannotStartExitCode;
        }
    }

    /// <summary>
    /// Starts a thread that serves one of the program's pipes. Its exception is dropped, since a pipe may close at any
    /// time, and the exit code says how the program fared.
    /// </summary>
    private static Thread StartPipeThread(Action work) => Threads.Start(() => Threads.CaptureException(work));

    private static void SendInput(ChildProcess child, byte[] input)
    {
        using var stream = child.Input;
        stream.Write(input);
    }

    private static void ForwardErrors(ChildProcess child, Action<ReadOnlySpan<byte>> write)
    {
        var stream = child.Errors;
        var buffer = new byte[ErrorBufferSize];
        while (true)
        {
            var count = stream.Read(buffer);
            if (count == 0)
                return;
            write(buffer.AsSpan(0, count));
        }
    }

    private int RunToEnd(
        ChildProcess child,
        Action<ReadOnlySpan<byte>> write,
        LateOutputPolicy lateOutput,
        CancellationToken cancellation
    )
    {
        // The input has a thread of its own, since the program may write before it reads, or never read.
        if (Input is not null)
            StartPipeThread(() => SendInput(child, Input));
        var errorReader = Errors is null ? null : StartPipeThread(() => ForwardErrors(child, Errors));

        using var stopOnCancellation = cancellation.Register(child.Stop);
        var exitCode = child.ForwardOutput(write, lateOutput);

        errorReader?.Join(LateErrorsTimeout);

        if (child.Signal is { } signal && !cancellation.IsCancellationRequested)
            write(Encoding.UTF8.GetBytes($"\n{Path.GetFileName(Argv[0])} was ended by signal {signal}\n"));
        return exitCode;
    }
}
