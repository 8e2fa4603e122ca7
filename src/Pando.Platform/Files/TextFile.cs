using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Pando.Platform.Files;

/// <summary>Reads text and JSON as editors save them: in UTF-8 or UTF-16, with or without a byte order mark.</summary>
internal static partial class TextFile
{
    private static readonly JsonDocumentOptions LenientJson = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = Limits.NestingDepth,
    };

    /// <summary>Decodes text, and detects its encoding from the first bytes.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8.GetString(bytes[3..]),
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32.GetString(bytes[4..]),
            [0xFF, 0xFE, ..] => Encoding.Unicode.GetString(bytes[2..]),
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode.GetString(bytes[2..]),

            // With no byte order mark, a zero byte in the first character gives UTF-16 away.
            [not 0, 0, ..] => Encoding.Unicode.GetString(bytes),
            [0, not 0, ..] => Encoding.BigEndianUnicode.GetString(bytes),
            _ => Encoding.UTF8.GetString(bytes),
        };

    /// <summary>The file's text, or null if there is no such file.</summary>
    public static string? TryRead(string path) => Disk.TryRead(path) is { } bytes ? Decode(bytes) : null;

    /// <summary>Parses JSON that may have comments and trailing commas.</summary>
    /// <exception cref="JsonException">It is not JSON.</exception>
    public static JsonDocument ParseJson(byte[] bytes)
    {
        if (CanParseWithoutDecoding(bytes))
            return JsonDocument.Parse(bytes, LenientJson);

        var text = ReplaceLoneSurrogates(Decode(bytes));
        return JsonDocument.Parse(text, LenientJson);
    }

    /// <summary>The parser's message, without its zero-based position and its advice to programmers.</summary>
    public static string DescribeJsonError(JsonException error) =>
        error.Message.Split([" LineNumber:", " Change the reader options"], StringSplitOptions.None)[0];

    /// <summary>
    /// True for valid UTF-8 that has no byte order mark, and no escape such as <c>\uD800</c> that might be half a
    /// surrogate pair. Such bytes can go to the parser as they are.
    /// </summary>
    private static bool CanParseWithoutDecoding(ReadOnlySpan<byte> bytes)
    {
        var startsWithAscii = bytes is [> 0 and < 0x80, not 0, ..];
        return startsWithAscii && Utf8.IsValid(bytes) && bytes.IndexOf(@"\ud"u8) < 0 && bytes.IndexOf(@"\uD"u8) < 0;
    }

    /// <summary>
    /// Replaces each escape that is half a surrogate pair with the replacement character. JavaScript accepts such an
    /// escape, but .NET would throw when the string is read.
    /// </summary>
    private static string ReplaceLoneSurrogates(string json) =>
        SurrogateEscape().Replace(json, escape => escape.Groups["lone"].Success ? @"\uFFFD" : escape.Value);

    /// <summary>Escaped backslashes and whole pairs are matched first, so that they are skipped.</summary>
    [GeneratedRegex(@"\\\\|\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|(?<lone>\\u[dD][89a-fA-F]\w\w)")]
    private static partial Regex SurrogateEscape();
}
