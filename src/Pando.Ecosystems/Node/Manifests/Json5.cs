using System.Globalization;
using System.Text.RegularExpressions;

namespace Pando.Ecosystems.Node.Manifests;

/// <summary>
/// Rewrites JSON5 as JSON with comments and trailing commas. What is not JSON5 is left for the parser to refuse.
/// </summary>
internal static partial class Json5
{
    public static string ToJson(string text) => Token().Replace(text, RewriteToken);

    private static string RewriteToken(Match token)
    {
        var text = token.Value;
        var isComment = text[0] == '/';
        if (isComment)
            return text;

        var isString = text[0] is '"' or '\'';
        if (isString)
            return Quote(Escape().Replace(text[1..^1], RewriteEscape));

        var isBareKey = token.Groups["key"].Success;
        return isBareKey ? Quote(text) : RewriteNumber(text);
    }

    /// <summary>
    /// A number that JSON lacks, such as <c>0xFF</c> or <c>NaN</c>, becomes a string. pando reads no number from a
    /// manifest, so it only needs to stay valid.
    /// </summary>
    private static string RewriteNumber(string text)
    {
        if (double.TryParse(text, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number))
            return number.ToString(CultureInfo.InvariantCulture);
        return Quote(text);
    }

    private static string RewriteEscape(Match escape) =>
        escape.Value switch
        {
            // JSON5 allows these two unescaped.
            "\"" => "\\\"",
            "\t" => "\\t",

            // A backslash at the end of a line continues the string.
            ['\\', '\r' or '\n', ..] => "",

            // JSON lacks these escapes.
            ['\\', 'x', .. var digits] => $"\\u00{digits}",
            "\\v" => "\\u000b",
            "\\0" => "\\u0000",

            // JSON has these. Any other escaped character stands for itself.
            ['\\', '"' or '\\' or 'b' or 'f' or 'n' or 'r' or 't' or 'u'] => escape.Value,
            _ => escape.Value[1..],
        };

    private static string Quote(string text) => $"\"{text}\"";

    /// <summary>Matches a comment, a string, a key without quotes, or a number.</summary>
    [GeneratedRegex(
        """
            //[^\n]* | /\*[\s\S]*?\*/
            | "(?:\\[\s\S]|[^"\\])*" | '(?:\\[\s\S]|[^'\\])*'
            | (?<key>[\p{L}_$][\w$]*)(?=\s*:)
            | [-+]?(?:Infinity|NaN|0[xX][0-9a-fA-F]+|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Token();

    /// <summary>Matches what may need rewriting inside a string: an escape sequence, a double quote or a tab.</summary>
    [GeneratedRegex("""\\(?:x[0-9a-fA-F]{2}|\r\n|[\s\S])|["\t]""")]
    private static partial Regex Escape();
}
