using Pando.Ecosystems.Mix;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Coverage;

/// <summary>Reads a coverage report in any supported format: Cobertura, LCOV, Mix, Go or V8.</summary>
internal sealed class CoverageReader(Workspace workspace)
{
    private readonly SourceFinder _sourceFinder = new(workspace);

    private WorkspaceRoot Root => workspace.Checkout.Root;

    /// <summary>Tells a report from a task's other outputs, by its name and if need be its content.</summary>
    public static bool LooksLikeReport(string file) =>
        Path.GetExtension(file).ToLowerInvariant() switch
        {
            ".info" or ".lcov" or ".coverdata" => true,
            ".xml" => LooksLikeCobertura(TextFile.TryRead(file) ?? ""),
            ".out" => GoProfile.StartsWithHeader(TextFile.TryRead(file) ?? ""),
            _ => V8Report.HasReportName(file),
        };

    /// <summary>
    /// Reads a report, and maps its paths to source files of the workspace. Other paths are left out.
    /// </summary>
    /// <param name="file">The report's full path.</param>
    /// <param name="workingFolder">Its relative paths start in this folder, or in one above it.</param>
    /// <exception cref="UsageException">The file is not a report, or is damaged.</exception>
    public LineHits Read(string file, WorkspacePath workingFolder)
    {
        var isMixData = file.EndsWith(".coverdata", StringComparison.OrdinalIgnoreCase);

        // An unreadable file is parsed as an empty one.
        var text = isMixData ? MixDriver.ConvertToLcov(file) : TextFile.TryRead(file)?.ReplaceLineEndings("\n");
        return Parse(text ?? "", file, workingFolder);
    }

    private LineHits Parse(string text, string file, WorkspacePath workingFolder)
    {
        var relativePath = Root.ToRelative(file);
        var reportName = relativePath.IsOutside ? file : relativePath.Value;
        var sources = new ReportSources(_sourceFinder, workingFolder);

        if (V8Report.HasReportName(file))
        {
            // This report lists every script that Node loaded, so paths that are not sources need no remark.
            var scriptLines = V8Report.Parse(text, url => ReadSource(sources.Find(url)));
            return CollectHits(scriptLines, sources);
        }

        // ParseLines sets sources.Roots, and CollectHits fills sources.UnknownPaths.
        var hits = CollectHits(ParseLines(text, reportName, sources), sources);
        ReportUnknownPaths(reportName, sources.UnknownPaths, hasKnownPaths: hits.Files.Count > 0);
        return hits;
    }

    private static bool LooksLikeCobertura(string text) =>
        text.Contains("<coverage", StringComparison.Ordinal) && text.Contains("line-rate", StringComparison.Ordinal);

    private static IEnumerable<ReportedLine> ParseLines(string text, string reportName, ReportSources sources)
    {
        if (text.AsSpan().TrimStart().StartsWith('<'))
        {
            var report = CoberturaReport.Parse(text.TrimStart(), reportName);
            sources.Roots = report.SourceRoots;
            return report.Lines;
        }

        return GoProfile.StartsWithHeader(text)
            ? GoProfile.Parse(text, reportName)
            : LcovReport.Parse(text, reportName);
    }

    private static LineHits CollectHits(IEnumerable<ReportedLine> lines, ReportSources sources)
    {
        var hits = new LineHits();
        foreach (var line in lines)
        {
            if (line.Number > 0 && sources.Find(line.File) is { } source)
                hits.Record(source, line.Number, line.Hits);
        }

        return hits;
    }

    private string? ReadSource(WorkspacePath? file) => file is null ? null : Root.TryReadText(file.Value);

    /// <summary>
    /// A few unknown paths are normal, as for generated code. If all are unknown, something is wrong.
    /// </summary>
    private void ReportUnknownPaths(string reportName, List<string> unknownPaths, bool hasKnownPaths)
    {
        var notices = workspace.Checkout.Notices;
        if (hasKnownPaths)
        {
            foreach (var path in unknownPaths)
                notices.Debug($"{reportName} names {path}, which is no source here");
        }
        else if (unknownPaths is [var first, ..])
        {
            notices.Warn($"no file that {reportName} names is a source of this workspace. The first is {first}");
        }
    }

    /// <summary>Resolves the paths of one report, each only once.</summary>
    private sealed class ReportSources(SourceFinder finder, WorkspacePath workingFolder)
    {
        private readonly Dictionary<string, WorkspacePath?> _cache = [];

        /// <summary>The folders that the report says its paths start in.</summary>
        public IReadOnlyList<string> Roots { get; set; } = [];

        public List<string> UnknownPaths { get; } = [];

        public WorkspacePath? Find(string reportedPath)
        {
            if (_cache.TryGetValue(reportedPath, out var cached))
                return cached;

            var source = finder.Find(reportedPath, Roots, workingFolder);
            if (source is null)
                UnknownPaths.Add(reportedPath);

            _cache[reportedPath] = source;
            return source;
        }
    }
}
