using System.Text.RegularExpressions;
using System.Xml;
using Pando.Ecosystems.Mix;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Coverage;

/// <summary>Reads reports of coverage: Cobertura, LCOV, Mix's cover data, Go's profiles and Node's own.</summary>
internal sealed partial class CoverageReader(Workspace workspace)
{
    /// <summary>A block of Go's may span lines, but none spans more than this.</summary>
    private const int LongestBlock = 100_000;

    private readonly SourceFinder _finder = new(workspace);

    /// <summary>Tells a report among a task's other outputs.</summary>
    public static bool IsLikely(string file) =>
        Path.GetExtension(file).ToLowerInvariant() switch
        {
            ".info" or ".lcov" or ".coverdata" => true,
            ".xml" => TextFile.TryRead(file) is { } text
                && text.Contains("<coverage", StringComparison.Ordinal)
                && text.Contains("line-rate", StringComparison.Ordinal),
            ".out" => TextFile.TryRead(file)?.StartsWith("mode: ", StringComparison.Ordinal) == true,
            _ => V8Report.IsNamedSo(file),
        };

    /// <param name="file">Its full path.</param>
    /// <param name="near">The folder that its relative paths start in, or one below that.</param>
    /// <exception cref="UsageException">It is no report, or is damaged.</exception>
    public LineHits Read(string file, WorkspacePath near)
    {
        var (hits, found, starts) = (new LineHits(), new Dictionary<string, WorkspacePath?>(), new List<string>());
        WorkspacePath? Find(string written) =>
            found.TryGetValue(written, out var known) ? known : found[written] = _finder.Find(written, starts, near);

        var name = workspace.Checkout.Root.Relative(file) is { IsOutside: false } inside ? inside.Value : file;
        var text = file.EndsWith(".coverdata", StringComparison.OrdinalIgnoreCase)
            ? MixDriver.ToLcov(file)
            : TextFile.TryRead(file)?.ReplaceLineEndings("\n") ?? "";
        var lines =
            V8Report.IsNamedSo(file)
                ? V8Report.Lines(text, written =>
                    Find(written) is { } source ? TextFile.TryRead(workspace.Checkout.Root.Absolute(source)) : null
                )
            : text.AsSpan().TrimStart().StartsWith('<') ? Cobertura(text.TrimStart(), name, starts)
            : text.StartsWith("mode: ", StringComparison.Ordinal) ? GoProfile(text, name)
            : Lcov(text, name);
        foreach (var line in lines.Where(line => line.Number > 0))
        {
            if (Find(line.File) is { } source)
                hits.Note(source, line.Number, line.Hits);
        }

        foreach (
            var unknown in found.Where(pair => pair.Value is null && !V8Report.IsNamedSo(file)).Select(pair => pair.Key)
        )
        {
            if (hits.Files.Count > 0)
            {
                workspace.Checkout.Notices.Debug($"{name} names {unknown}, which is no source here");
            }
            else
            {
                workspace.Checkout.Notices.Warn(
                    $"no file that {name} names is a source of this workspace. The first is {found.Keys.First()}"
                );
            }
        }

        return hits;
    }

    /// <summary>Tools write large counts as floating-point numbers, and an overflow as a negative one.</summary>
    private static long? Count(string? text) =>
        double.TryParse(text, out var count) && !double.IsNaN(count)
            ? (long)Math.Min(Math.Ceiling(Math.Abs(count)), 1e15)
            : null;

    private static IEnumerable<ReportedLine> Lcov(string text, string name)
    {
        string? file = null;
        foreach (var (index, line) in text.Split('\n', StringSplitOptions.TrimEntries).Index())
        {
            if (line.StartsWith("SF:", StringComparison.Ordinal) || line == "end_of_record")
            {
                file = line == "end_of_record" ? null : line[3..];
            }
            else if (
                line.StartsWith("DA:", StringComparison.Ordinal)
                && file is not null
                && line[3..].Split(',') is [var number, var count, ..]
                && int.TryParse(number, out var at)
                && Count(count) is { } hits
            )
            {
                yield return new(file, at, hits);
            }
            else if (
                line is not ("" or ['#', ..])
                && (line.StartsWith("DA:", StringComparison.Ordinal) || !LcovRecord().IsMatch(line))
            )
            {
                throw new UsageException(
                    $"{name}:{index + 1}: this is not LCOV, Cobertura or a profile of Go's. Narrow the pattern, or make the report again."
                );
            }
        }

        if (file is not null)
        {
            throw new UsageException(
                $"{name} is cut short: its last record has no end_of_record. Make the report again."
            );
        }
    }

    private static IEnumerable<ReportedLine> GoProfile(string text, string name) =>
        text.Split('\n', StringSplitOptions.TrimEntries)
            .Index()
            .Where(line => line.Item != "" && !line.Item.StartsWith("mode: ", StringComparison.Ordinal))
            .SelectMany(line =>
                GoBlock().Match(line.Item) is { Success: true } block
                && int.Parse(block.Groups["from"].Value) is var first
                    ? Enumerable
                        .Range(first, Math.Clamp(int.Parse(block.Groups["to"].Value) - first + 1, 0, LongestBlock))
                        .Select(number => new ReportedLine(
                            block.Groups["file"].Value,
                            number,
                            Count(block.Groups["hits"].Value)!.Value
                        ))
                    : throw new UsageException(
                        $"{name}:{line.Index + 1}: this is no line of a Go profile. Make the report again."
                    )
            );

    private static List<ReportedLine> Cobertura(string text, string name, List<string> starts)
    {
        try
        {
            using var xml = XmlReader.Create(
                new StringReader(text),
                new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null }
            );
            if (
                xml.MoveToContent() != XmlNodeType.Element
                || xml.LocalName != "coverage"
                || xml.GetAttribute("clover") is not null
            )
            {
                throw new UsageException(
                    $"{name} is XML, but not Cobertura. Narrow the pattern, or have the tool write Cobertura or LCOV."
                );
            }

            var (lines, file) = (new List<ReportedLine>(), default(string));
            for (var element = ""; xml.Read(); element = xml.NodeType == XmlNodeType.Element ? xml.LocalName : "")
            {
                if (element == "source" && xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
                    starts.Add(xml.Value.Trim());
                if (xml is { NodeType: XmlNodeType.Element, LocalName: "class" })
                    file = xml.GetAttribute("filename");
                if (xml is { NodeType: XmlNodeType.Element, LocalName: "line" })
                {
                    lines.Add(
                        file is not null
                        && int.TryParse(xml.GetAttribute("number"), out var number)
                        && Count(xml.GetAttribute("hits")) is { } hits
                            ? new(file, number, hits)
                            : throw new UsageException(
                                $"{name}:{((IXmlLineInfo)xml).LineNumber}: a line needs a number, its hits, and a class with a filename. Make the report again."
                            )
                    );
                }
            }

            return lines;
        }
        catch (XmlException error)
        {
            throw new UsageException(
                $"{name}:{error.LineNumber}: this is not valid XML. Make the report again. {error.Message}"
            );
        }
    }

    [GeneratedRegex(@"\A[A-Z]{2,5}:")]
    private static partial Regex LcovRecord();

    [GeneratedRegex(@"\A(?<file>.+):(?<from>[0-9]{1,8})\.[0-9]+,(?<to>[0-9]{1,8})\.[0-9]+ [0-9]+ (?<hits>[0-9]+)\z")]
    private static partial Regex GoBlock();
}

/// <summary>A line of a file, by the path that the report gives it.</summary>
internal readonly record struct ReportedLine(string File, int Number, long Hits);
