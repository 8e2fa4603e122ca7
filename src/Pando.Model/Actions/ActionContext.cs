using System.Diagnostics;
using System.Text;
using Pando.Platform.Files;
using Pando.Platform.Observing;
using Pando.Platform.Processes;

namespace Pando.Model.Actions;

/// <summary>
/// What a task's action is given while it runs: where its log goes, when to stop, and what starts its programs. The
/// methods run commands and write to the log on the action's behalf.
/// </summary>
/// <param name="Write">Appends to the task's log.</param>
/// <param name="Executor">Runs the action's commands.</param>
/// <param name="Cancellation">Tells the action to stop.</param>
internal sealed record ActionContext(
    Action<ReadOnlySpan<byte>> Write,
    IExecutor Executor,
    CancellationToken Cancellation
)
{
    /// <summary>Whether the action's programs get pando's own standard input and terminal.</summary>
    public StreamRouting Streams { get; init; }

    /// <summary>How long a background process that a program leaves behind may go on writing to the log.</summary>
    public LateOutputPolicy LateOutput { get; init; } = LateOutputPolicy.Brief;

    /// <summary>The task's input files. Null if it has no cache key, since they are then never listed.</summary>
    public IEnumerable<WorkspacePath>? Inputs { get; init; }

    /// <summary>The task's declared outputs.</summary>
    public GlobSet Outputs { get; init; } = GlobSet.Empty;

    /// <summary>Records what the action's programs do. Null if the task is not observed.</summary>
    public Observation? Observation { get; init; }

    /// <summary>Creates a context that discards the log.</summary>
    public static ActionContext CreateSilent(IExecutor executor, CancellationToken cancellation) =>
        new(_ => { }, executor, cancellation);

    public void WriteLine(string line) => Write(Encoding.UTF8.GetBytes(line + "\n"));

    /// <summary>Hands commands to the executor, and calls in-process work directly.</summary>
    public ActionResult Execute(Work work) =>
        work switch
        {
            CommandWork commands => Executor.Execute(commands, this),
            InProcessWork inProcess => inProcess.Run(this),
            _ => throw new UnreachableException(),
        };

    /// <summary>Runs one command on behalf of in-process work, and returns its exit code.</summary>
    public int RunCommand(Command command) => Execute(new CommandWork(command)).ExitCode;

    /// <summary>Runs one command, and keeps what it prints.</summary>
    /// <param name="command">The command. It gets neither standard input nor the terminal.</param>
    /// <param name="showsOutput">Whether its output goes to the log too.</param>
    public CapturedOutput CaptureCommand(Command command, bool showsOutput = false)
    {
        var output = new MemoryStream();
        void Collect(ReadOnlySpan<byte> bytes)
        {
            output.Write(bytes);
            if (showsOutput)
                Write(bytes);
        }

        var capturingContext = this with { Write = Collect, Streams = StreamRouting.Default };
        var exitCode = capturingContext.RunCommand(command);
        return new CapturedOutput(exitCode, Encoding.UTF8.GetString(output.ToArray()));
    }

    /// <summary>Writes captured output to the log, and returns its exit code as a result.</summary>
    public ActionResult WriteCaptured(CapturedOutput captured)
    {
        var text = captured.Text.TrimEnd();
        if (text.Length > 0)
            WriteLine(text);

        return new ActionResult(captured.ExitCode);
    }

    /// <summary>Writes the reason to the log, and returns a failed result.</summary>
    public ActionResult Fail(string reason) => WriteCaptured(new CapturedOutput(ExitCode: 1, reason));
}
