using System.Diagnostics;
using System.Text;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Model.Actions;

/// <summary>What a running action is given: where its log goes, when to stop, and who starts its programs.</summary>
/// <param name="Write">Appends to the task's log.</param>
/// <param name="Executor">Runs its commands.</param>
/// <param name="Cancellation">Ends the work.</param>
internal sealed record ActionContext(
    Action<ReadOnlySpan<byte>> Write,
    IExecutor Executor,
    CancellationToken Cancellation
)
{
    /// <summary>What its programs get of pando's own input and terminal.</summary>
    public StreamRouting Streams { get; init; }

    /// <summary>How long a child that its programs leave in the background may go on writing.</summary>
    public LateOutput LateOutput { get; init; } = LateOutput.Brief;

    /// <summary>The task's input files. Null if it has no key, so that they were never listed.</summary>
    public IEnumerable<WorkspacePath>? Inputs { get; init; }

    /// <summary>The task's declared outputs.</summary>
    public GlobSet Outputs { get; init; } = GlobSet.Empty;

    /// <summary>A context that discards the log.</summary>
    public static ActionContext Silent(IExecutor executor, CancellationToken cancellation) =>
        new(_ => { }, executor, cancellation);

    public void WriteLine(string line) => Write(Encoding.UTF8.GetBytes(line + "\n"));

    /// <summary>Hands commands to the executor, and calls in-process work directly.</summary>
    public ActionResult Perform(Work work) =>
        work switch
        {
            CommandWork commands => Executor.Execute(commands, this),
            InProcessWork inProcess => inProcess.Run(this),
            _ => throw new UnreachableException(),
        };

    /// <summary>Runs one command of some in-process work, and returns its exit code.</summary>
    public int Run(Command command) => Perform(new CommandWork(command)).ExitCode;

    /// <summary>Runs one command, and keeps what it prints.</summary>
    /// <param name="command">The command. It gets neither the keyboard nor the terminal.</param>
    /// <param name="shows">Whether its output goes to the log too.</param>
    public CapturedOutput Capture(Command command, bool shows = false)
    {
        var printed = new MemoryStream();
        void Keep(ReadOnlySpan<byte> bytes)
        {
            printed.Write(bytes);
            if (shows)
                Write(bytes);
        }

        var capturing = this with { Write = Keep, Streams = StreamRouting.Default };
        var exitCode = capturing.Run(command);
        return new(exitCode, Encoding.UTF8.GetString(printed.ToArray()));
    }

    /// <summary>Writes captured output to the log, and returns how its work ended.</summary>
    public ActionResult Show(CapturedOutput captured)
    {
        var text = captured.Text.TrimEnd();
        if (text.Length > 0)
            WriteLine(text);
        return new(captured.ExitCode);
    }

    /// <summary>Writes the reason for a failure to the log.</summary>
    public ActionResult Fail(string reason) => Show(new(1, reason));
}
