using System.Text.RegularExpressions;

namespace Pando.Platform;

/// <summary>The sequences by which a tool colours its output, or makes a link of it.</summary>
internal static partial class AnsiEscapes
{
    public static string Strip(string text) => text.Contains('\e') ? Sequence().Replace(text, "") : text;

    [GeneratedRegex(@"\e\[[0-?]*[ -/]*[@-~]|\e\][^\a\e]*(?:\a|\e\\)|\e\(B")]
    private static partial Regex Sequence();
}
