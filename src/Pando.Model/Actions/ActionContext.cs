using System.Text;
using Pando.Platform.Processes;

namespace Pando.Model.Actions;

/// <summary>Where a running task writes, and how it learns that it should stop.</summary>
internal sealed record ActionContext(Action<ReadOnlySpan<byte>> Write, CancellationToken Cancellation)
{
    /// <summary>What its programs get of pando's own input and terminal.</summary>
    public StreamRouting Wiring { get; init; }

    /// <summary>How long a child that its programs leave in the background may go on writing.</summary>
    public LateOutput Late { get; init; } = LateOutput.Brief;

    public void WriteLine(string line) => Write(Encoding.UTF8.GetBytes(line + "\n"));

    public int Run(Command command) => command.Run(Write, Cancellation, Wiring, Late);

    /// <summary>Runs a command, and keeps what it prints.</summary>
    public CapturedOutput Capture(Command command, bool shows = false)
    {
        var printed = new MemoryStream();
        var exitCode = command.Run(bytes =>
        {
            printed.Write(bytes);
            if (shows)
                Write(bytes);
        }, Cancellation, late: Late);
        return new(exitCode, Encoding.UTF8.GetString(printed.ToArray()));
    }

    /// <summary>Writes a result that was kept, and returns its exit code.</summary>
    public int Show(CapturedOutput result)
    {
        if (result.Text.TrimEnd() is [_, ..] text)
            WriteLine(text);
        return result.ExitCode;
    }
}
