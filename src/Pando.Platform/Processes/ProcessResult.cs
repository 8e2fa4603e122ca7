using System.Text;

namespace Pando.Platform.Processes;

/// <summary>The exit code of a finished program, and what it printed.</summary>
internal sealed record ProcessResult(int ExitCode, ReadOnlyMemory<byte> Output, string Errors)
{
    /// <summary>The output as trimmed text.</summary>
    public string Text => Encoding.UTF8.GetString(Output.Span).Trim();
}
