using System.Text.Json;
using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Features.Coverage;

/// <summary>What a Node process leaves under <c>NODE_V8_COVERAGE</c>: how often each range of characters ran.</summary>
internal static partial class V8Report
{
    public static bool IsNamedSo(string file) => Name().IsMatch(Path.GetFileName(file));

    /// <summary>A line has run as often as the narrowest range around its first character. Blank lines, comments and lone brackets do not count.</summary>
    /// <param name="text">The report.</param>
    /// <param name="read">Gives the text of a script by its address, if it is a source.</param>
    public static IEnumerable<ReportedLine> Lines(string text, Func<string, string?> read)
    {
        var report = Parse(text);
        foreach (var script in report.Get("result").Items)
        {
            // The ranges of a script that a loader rewrote are not those of its file. It has a source map, or another length.
            if (
                script.Get("url").Text is not { } url
                || !url.StartsWith("file:", StringComparison.Ordinal)
                || report.Get("source-map-cache").Get(url).ValueKind != JsonValueKind.Undefined
                || read(url) is not { } source
            )
            {
                continue;
            }

            if (
                Math.Abs(
                    script
                        .Get("functions")
                        .Items.SelectMany(function => function.Get("ranges").Items)
                        .Select(range => Number(range, "endOffset"))
                        .DefaultIfEmpty()
                        .Max() - source.Length
                ) > 1
            )
            {
                continue;
            }

            var starts = Code()
                .Matches(source)
                .Where(match => match.Groups["code"].Success)
                .Select(match => match.Groups["code"].Index)
                .ToArray();
            var hits = new long[starts.Length];
            var ranges = script
                .Get("functions")
                .Items.SelectMany(function => function.Get("ranges").Items)
                .Select(range =>
                    (
                        Start: Number(range, "startOffset"),
                        End: Number(range, "endOffset"),
                        Count: Number(range, "count")
                    )
                );
            foreach (var range in ranges.OrderByDescending(range => range.End - range.Start))
            {
                for (
                    var i = Array.BinarySearch(starts, range.Start) is var found && found < 0 ? ~found : found;
                    i < starts.Length && starts[i] < range.End;
                    i++
                )
                {
                    hits[i] = range.Count;
                }
            }

            for (int i = 0, line = 1, at = 0; i < starts.Length; at = starts[i++])
                yield return new(url, line += source.AsSpan(at, starts[i] - at).Count('\n'), hits[i]);
        }
    }

    private static int Number(JsonElement range, string name) =>
        range.Get(name) is { ValueKind: JsonValueKind.Number } value
            ? (int)Math.Clamp(value.GetDouble(), 0, int.MaxValue)
            : 0;

    /// <summary>A process that was killed while it wrote has left half a file, and nothing to count.</summary>
    private static JsonElement Parse(string text)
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

    [GeneratedRegex(@"\Acoverage-\d+-\d+-\d+\.json\z")]
    private static partial Regex Name();

    [GeneratedRegex(@"^[ \t]*(?:/\*(?s:.*?)(?:\*/|\z)|(?!//|[\]}) \t\r;,]*$)(?<code>\S))", RegexOptions.Multiline)]
    private static partial Regex Code();
}
