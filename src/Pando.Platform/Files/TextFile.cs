using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Pando.Platform.Files;

/// <summary>Reads text as people save it: UTF-8 or UTF-16, with or without a byte order mark.</summary>
internal static partial class TextFile
{
    private static readonly JsonDocumentOptions LenientJson = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = Limits.Nesting,
    };

    public static string Decode(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8.GetString(bytes[3..]),
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32.GetString(bytes[4..]),
            [0xFF, 0xFE, ..] => Encoding.Unicode.GetString(bytes[2..]),
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode.GetString(bytes[2..]),
            [not 0, 0, ..] => Encoding.Unicode.GetString(bytes),
            [0, not 0, ..] => Encoding.BigEndianUnicode.GetString(bytes),
            _ => Encoding.UTF8.GetString(bytes),
        };

    public static string? TryRead(string path) => Disk.TryRead(path) is { } bytes ? Decode(bytes) : null;

    /// <summary>Parses JSON that may have comments and trailing commas.</summary>
    /// <exception cref="JsonException">It is not JSON.</exception>
    public static JsonDocument ParseJson(byte[] bytes) =>
        bytes is [> 0 and < 0x80, not 0, ..]
        && System.Text.Unicode.Utf8.IsValid(bytes)
        && bytes.AsSpan().IndexOf(@"\ud"u8) < 0
        && bytes.AsSpan().IndexOf(@"\uD"u8) < 0
            ? JsonDocument.Parse(bytes, LenientJson)
            : JsonDocument.Parse(
                Escape().Replace(Decode(bytes), escape => escape.Groups["half"].Success ? @"\uFFFD" : escape.Value),
                LenientJson
            );

    /// <summary>The parser's reason, without the zero-based position that it appends.</summary>
    public static string Reason(JsonException error) =>
        error.Message.Split([" LineNumber:", " Change the reader options"], StringSplitOptions.None)[0];

    /// <summary>JavaScript accepts half a surrogate pair, on which .NET would throw only when the string is read.</summary>
    [GeneratedRegex(@"\\\\|\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|(?<half>\\u[dD][89a-fA-F]\w\w)")]
    private static partial Regex Escape();

    extension(JsonElement element)
    {
        /// <summary>A property of an object. Where there is none the result is undefined, and the other members here accept that.</summary>
        public JsonElement Get(string name) =>
            element.ValueKind == JsonValueKind.Object && element.TryGetProperty(name, out var value) ? value : default;

        public string? Text => element.ValueKind == JsonValueKind.String ? element.GetString() : null;

        public IEnumerable<JsonProperty> Members =>
            element.ValueKind == JsonValueKind.Object ? element.EnumerateObject() : [];

        public IEnumerable<JsonElement> Items =>
            element.ValueKind == JsonValueKind.Array ? element.EnumerateArray() : [];

        /// <summary>The strings of an array, or the one string that stands in its place.</summary>
        public IEnumerable<string> Texts =>
            element.Text is { } one ? [one] : element.Items.Select(item => item.Text).OfType<string>();
    }
}
