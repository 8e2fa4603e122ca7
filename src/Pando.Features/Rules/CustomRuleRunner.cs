using System.Text;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Features.Rules;

/// <summary>How the process of a custom rule ended.</summary>
/// <param name="Output">Its standard output.</param>
/// <param name="Failure">What went wrong, in words for the user. Null if it succeeded.</param>
internal sealed record CustomRuleResult(byte[] Output, string? Failure);

/// <summary>Runs the process of a custom rule, with limits on its time and on its output.</summary>
internal sealed class CustomRuleRunner(Workspace workspace, string ruleName)
{
    private const int MaxOutputMegabytes = 64;
    private const int MaxOutputBytes = MaxOutputMegabytes * 1024 * 1024;
    private const int MaxErrorLines = 20;
    private const int MaxQuotedBytes = 1000;

    /// <summary>A timer cannot be set much further ahead than this, so a longer timeout counts as none.</summary>
    private const int MaxTimerDays = 40;

    public CustomRuleResult Run(string[] commandLine, byte[] input, TimeSpan timeout, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        stop.CancelAfter(timeout.TotalDays < MaxTimerDays ? timeout : Timeout.InfiniteTimeSpan);

        using var errors = new Spool();
        var output = new MemoryStream();

        // With no changes, WithChanges only copies the variables into a dictionary of the type that Command takes.
        var command = new Command(commandLine, workspace.Checkout.Root.Folder, workspace.Variables.WithChanges())
        {
            Input = input,
            Errors = errors.Append,
        };

        void CollectOutput(ReadOnlySpan<byte> bytes)
        {
            // The process is stopped from another thread, so that this one can go on draining its output. By
            // then the run may be over and the token source disposed, so an exception from Cancel is ignored.
            if (output.Length > MaxOutputBytes)
                Threads.Start(() => Threads.CaptureException(stop.Cancel));
            else
                output.Write(bytes);
        }

        var exitCode = command.Run(CollectOutput, stop.Token);
        var errorLines = ReadFirstLines(errors);

        string? failure = null;
        if (output.Length > MaxOutputBytes)
            failure = $"it printed more than {MaxOutputMegabytes} MB.";
        else if (stop.IsCancellationRequested)
            failure = $"it did not end within {timeout.TotalSeconds:0.###} s. If it needs longer, raise its timeout.";
        else if (exitCode != 0)
            failure = $"it ended with exit code {exitCode}.\n{QuoteErrorsOrOutput(errorLines, output)}".TrimEnd();
        else if (errorLines.Count > 0)
            workspace.Checkout.Notices.Debug($"{ruleName} said: {string.Join('\n', errorLines)}");

        return new CustomRuleResult(output.ToArray(), failure);
    }

    private static List<string> ReadFirstLines(Spool errors)
    {
        var lines = new List<string>();
        errors.ReadLines(line =>
        {
            if (lines.Count < MaxErrorLines)
                lines.Add(line);
        });
        return lines;
    }

    private static string QuoteErrorsOrOutput(List<string> errorLines, MemoryStream output)
    {
        if (errorLines.Count > 0)
            return string.Join('\n', errorLines);

        return Encoding.UTF8.GetString(output.GetBuffer(), 0, (int)Math.Min(output.Length, MaxQuotedBytes));
    }
}
