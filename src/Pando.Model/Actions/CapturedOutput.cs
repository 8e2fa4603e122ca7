using Pando.Platform;

namespace Pando.Model.Actions;

/// <summary>How some work ended, and what it printed.</summary>
internal sealed record CapturedOutput(int ExitCode, string Text)
{
    public string[] Lines => AnsiEscapes.Strip(Text).Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
}
