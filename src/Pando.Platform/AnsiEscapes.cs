using System.Text.RegularExpressions;

namespace Pando.Platform;

/// <summary>Removes the escape sequences that tools use for colours and hyperlinks in a terminal.</summary>
internal static partial class AnsiEscapes
{
    public static string Strip(string text) => text.Contains('\e') ? EscapeSequence().Replace(text, "") : text;

    /// <summary>
    /// A control sequence such as the colour <c>\e[31m</c>, a command such as the link <c>\e]8;;URL\a</c>, or the
    /// character set reset <c>\e(B</c>.
    /// </summary>
    [GeneratedRegex(@"\e\[[0-?]*[ -/]*[@-~]|\e\][^\a\e]*(?:\a|\e\\)|\e\(B")]
    private static partial Regex EscapeSequence();
}
