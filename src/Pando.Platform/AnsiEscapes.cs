using System.Text.RegularExpressions;

namespace Pando.Platform;

/// <summary>Removes the escape sequences that tools use for colours and hyperlinks in a terminal.</summary>
internal static partial class AnsiEscapes
{
    public static string Strip(string text) => text.Contains('\e') ? EscapeSequence().Replace(text, "") : text;

    /// <summary>A control sequence such as a colour, a command such as a link, or a character set reset.</summary>
    [GeneratedRegex(@"\e\[[0-?]*[ -/]*[@-~]|\e\][^\a\e]*(?:\a|\e\\)|\e\(B")]
    private static partial Regex EscapeSequence();
}
