using System.Globalization;
using System.Text.RegularExpressions;

namespace Pando.Ecosystems.Node.Manifests;

/// <summary>
/// Rewrites JSON5 as JSON with comments and trailing commas. What is not JSON5 is left for the parser to refuse.
/// </summary>
internal static partial class Json5
{
    public static string ToJson(string text) => Token().Replace(text, Rewrite);

    private static string Rewrite(Match token) =>
        token.Value switch
        {
            ['/', ..] => token.Value,
            ['"' or '\'', .. var content, _] => $"\"{Escape().Replace(content, RewriteEscape)}\"",
            _ when token.Groups["key"].Success => $"\"{token.Value}\"",

            // pando reads no number from a manifest, so those that JSON lacks only need to stay valid.
            _ => double.TryParse(token.Value, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
                ? number.ToString(CultureInfo.InvariantCulture)
                : $"\"{token.Value}\"",
        };

    private static string RewriteEscape(Match escape) =>
        escape.Value switch
        {
            "\"" => "\\\"",
            "\t" => "\\t",
            ['\\', '\r' or '\n', ..] => "",
            ['\\', 'x', .. var digits] => $"\\u00{digits}",
            "\\v" => "\\u000b",
            "\\0" => "\\u0000",
            ['\\', '"' or '\\' or 'b' or 'f' or 'n' or 'r' or 't' or 'u'] => escape.Value,
            _ => escape.Value[1..],
        };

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

    [GeneratedRegex("""\\(?:x[0-9a-fA-F]{2}|\r\n|[\s\S])|["\t]""")]
    private static partial Regex Escape();
}
