using Pando.Platform;

namespace Pando.Model.Actions;

/// <summary>The exit code of some work, and what it printed.</summary>
internal sealed record CapturedOutput(int ExitCode, string Text)
{
    /// <summary>The lines that are not empty, without colour codes.</summary>
    public string[] Lines => AnsiEscapes.Strip(Text).Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
}
