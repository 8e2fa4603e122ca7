using System.Collections;
using System.Text;

namespace Pando.Platform.Processes;

/// <summary>A program to start: its arguments, its folder, and the variables to set (or, with null, to unset) beside the inherited ones.</summary>
internal sealed record Command(
    IReadOnlyList<string> Argv,
    string Folder,
    IReadOnlyDictionary<string, string?>? Variables = null
)
{
    public static readonly StringComparer VariableNames = OperatingSystem.IsWindows()
        ? StringComparer.OrdinalIgnoreCase
        : StringComparer.Ordinal;

    /// <summary>pando's own environment, less its <see cref="Secrets"/>.</summary>
    public static IReadOnlyDictionary<string, string> Inherited { get; private set; } =
        Without(ReadEnvironment(), Secrets.Own);

    /// <summary>What <see cref="Run"/> gives it to read.</summary>
    public byte[]? Input { get; init; }

    /// <summary>Where <see cref="Run"/> sends its errors, if not among its output.</summary>
    public Action<ReadOnlySpan<byte>>? Errors { get; init; }

    /// <summary>Keeps more variables from every program that starts from now on.</summary>
    public static void Withhold(string[] names) => Inherited = Without(new(Inherited, VariableNames), names);

    public Dictionary<string, string> Environment()
    {
        var all = new Dictionary<string, string>(Inherited, VariableNames);
        foreach (var (name, value) in Variables ?? Enumerable.Empty<KeyValuePair<string, string?>>())
        {
            if (value is null)
                all.Remove(name);
            else
                all[name] = value;
        }

        return all;
    }

    /// <summary>Runs a short program to its end, and gathers what it prints.</summary>
    /// <exception cref="StartException">It could not be started.</exception>
    public ProcessResult Capture()
    {
        using var child = ChildProcess.Start(this, StreamRouting.SeparateErrors);
        var errors = Threads.Ahead(() => new StreamReader(child.Errors).ReadToEnd());
        var output = new MemoryStream();
        child.Output.CopyTo(output, 1 << 16);
        return new(child.Wait(), output.GetBuffer().AsMemory(0, (int)output.Length), errors.Value.Trim());
    }

    /// <summary>Runs a task's program, passing on its output and errors in the order written. Cancelling ends its whole process tree.</summary>
    public int Run(
        Action<ReadOnlySpan<byte>> write,
        CancellationToken cancellation,
        StreamRouting wiring = StreamRouting.Default,
        LateOutput? late = null
    )
    {
        try
        {
            using var child = ChildProcess.Start(
                this,
                wiring
                    | StreamRouting.Supervised
                    | (Input is null ? 0 : StreamRouting.Input)
                    | (Errors is null ? 0 : StreamRouting.SeparateErrors)
            );
            if (Input is { } input)
            {
                // On a thread of its own, since the program may write before it reads, or never read.
                Threads.Start(() =>
                    Threads.Attempt(() =>
                    {
                        using var stream = child.Input;
                        stream.Write(input);
                    })
                );
            }

            var errors = Errors is null
                ? null
                : Threads.Start(() => Threads.Attempt(() => PassOn(child.Errors, Errors)));
            using var stop = cancellation.Register(child.Stop);
            var code = child.Pump(write, late ?? LateOutput.Brief);
            errors?.Join(TimeSpan.FromSeconds(1));
            if (child.Signal is { } signal && !cancellation.IsCancellationRequested)
                write(Encoding.UTF8.GetBytes($"\n{Path.GetFileName(Argv[0])} was ended by signal {signal}\n"));
            return code;
        }
        catch (StartException error)
        {
            write(Encoding.UTF8.GetBytes(error.Message + "\n"));
            return 127;
        }
    }

    /// <summary>A pando that a task starts could neither open the remote cache nor check its signatures, and so leaves it alone.</summary>
    private static Dictionary<string, string> Without(Dictionary<string, string> variables, string[] names)
    {
        foreach (var _ in names.Where(variables.Remove))
            variables[Secrets.RemoteMode] = "off";
        return variables;
    }

    private static void PassOn(Stream stream, Action<ReadOnlySpan<byte>> write)
    {
        var buffer = new byte[1 << 14];
        for (int count; (count = stream.Read(buffer)) > 0; )
            write(buffer.AsSpan(0, count));
    }

    private static Dictionary<string, string> ReadEnvironment()
    {
        var variables = new Dictionary<string, string>(VariableNames);
        foreach (DictionaryEntry variable in System.Environment.GetEnvironmentVariables())
            variables[(string)variable.Key] = (string?)variable.Value ?? "";

        // git gives these to a hook for the folder that it starts in. In a project's folder, git would take that for the top.
        if (variables.ContainsKey("GIT_EXEC_PATH"))
            Array.ForEach(["GIT_DIR", "GIT_WORK_TREE"], name => variables.Remove(name));
        return variables;
    }
}

internal sealed record ProcessResult(int ExitCode, ReadOnlyMemory<byte> Output, string Errors)
{
    public string Text => Encoding.UTF8.GetString(Output.Span).Trim();
}

internal sealed class StartException(string message) : Exception(message);
