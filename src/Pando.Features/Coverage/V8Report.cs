using System.Text.Json;
using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Features.Coverage;

/// <summary>
/// Parses what Node writes to <c>NODE_V8_COVERAGE</c>: how often each range of characters ran.
/// <code>
/// {"result": [{"url": "file:///repo/a.js",
///              "functions": [{"ranges": [{"startOffset": 0, "endOffset": 90, "count": 1}]}]}]}
/// </code>
/// </summary>
internal static partial class V8Report
{
    /// <summary>Node may count a byte order mark in a script's length, but pando reads the file without it.</summary>
    private const int ByteOrderMarkLength = 1;

    public static bool HasReportName(string file) => ReportName().IsMatch(Path.GetFileName(file));

    /// <summary>
    /// A line has the count of the narrowest range around its first character. Blank lines, comments and lone closing
    /// brackets are left out.
    /// </summary>
    /// <param name="text">The report.</param>
    /// <param name="readSource">Gives the text of a script from its URL, or null if it is not a source file.</param>
    public static IEnumerable<ReportedLine> Parse(string text, Func<string, string?> readSource)
    {
        var report = ParseJson(text);
        foreach (var script in report.Get("result").Items)
        {
            if (script.Get("url").Text is not { } url || !url.StartsWith("file:", StringComparison.Ordinal))
                continue;

            // The ranges do not fit the file if a loader rewrote it. Then it has a source map or another length.
            var hasSourceMap = report.Get("source-map-cache").Get(url).ValueKind != JsonValueKind.Undefined;
            if (hasSourceMap || readSource(url) is not { } source)
                continue;

            var ranges = ReadRanges(script);
            var scriptLength = ranges.Select(range => range.End).DefaultIfEmpty().Max();
            if (Math.Abs(scriptLength - source.Length) > ByteOrderMarkLength)
                continue;

            foreach (var line in CountLines(url, source, ranges))
                yield return line;
        }
    }

    private static List<CountedRange> ReadRanges(JsonElement script) =>
        script
            .Get("functions")
            .Items.SelectMany(function => function.Get("ranges").Items)
            .Select(range => new CountedRange(
                ReadNumber(range, "startOffset"),
                ReadNumber(range, "endOffset"),
                ReadNumber(range, "count")
            ))
            .ToList();

    private static IEnumerable<ReportedLine> CountLines(string url, string source, List<CountedRange> ranges)
    {
        var codeOffsets = FindCodeOffsets(source);
        var hits = CountHits(codeOffsets, ranges);

        var lineNumber = 1;
        var previousOffset = 0;
        for (var i = 0; i < codeOffsets.Length; i++)
        {
            lineNumber += source.AsSpan(previousOffset, codeOffsets[i] - previousOffset).Count('\n');
            previousOffset = codeOffsets[i];
            yield return new ReportedLine(url, lineNumber, hits[i]);
        }
    }

    /// <summary>The offset of the first character of each line that has code, in ascending order.</summary>
    private static int[] FindCodeOffsets(string source) =>
        StartOfCode()
            .Matches(source)
            .Select(match => match.Groups["code"])
            .Where(code => code.Success)
            .Select(code => code.Index)
            .ToArray();

    /// <summary>Ranges nest, so the widest goes first and narrower ones overwrite it.</summary>
    private static long[] CountHits(int[] offsets, List<CountedRange> ranges)
    {
        var hits = new long[offsets.Length];
        foreach (var range in ranges.OrderByDescending(range => range.End - range.Start))
        {
            var position = Array.BinarySearch(offsets, range.Start);
            var firstInRange = position < 0 ? ~position : position;
            for (var i = firstInRange; i < offsets.Length && offsets[i] < range.End; i++)
                hits[i] = range.Count;
        }

        return hits;
    }

    private static int ReadNumber(JsonElement range, string name)
    {
        var value = range.Get(name);
        return value.ValueKind == JsonValueKind.Number ? (int)Math.Clamp(value.GetDouble(), 0, int.MaxValue) : 0;
    }

    /// <summary>A process that was killed while it wrote leaves half a file, which counts as an empty report.</summary>
    private static JsonElement ParseJson(string text)
    {
        try
        {
            return JsonElement.Parse(text);
        }
        catch (JsonException)
        {
            return default;
        }
    }

    /// <summary>Matches a name such as <c>coverage-4711-1700000000000-0.json</c>.</summary>
    [GeneratedRegex(@"\Acoverage-\d+-\d+-\d+\.json\z")]
    private static partial Regex ReportName();

    /// <summary>
    /// At the start of a line, matches a whole block comment, or captures the first character of code.
    /// </summary>
    [GeneratedRegex(@"^[ \t]*(?:/\*(?s:.*?)(?:\*/|\z)|(?!//|[\]}) \t\r;,]*$)(?<code>\S))", RegexOptions.Multiline)]
    private static partial Regex StartOfCode();

    /// <summary>How often the characters from one offset up to another ran.</summary>
    private readonly record struct CountedRange(int Start, int End, int Count);
}
