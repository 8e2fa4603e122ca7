using System.Text;
using Pando.Platform.Files;

namespace Pando.Features.Coverage;

/// <summary>How often each line of each source file ran.</summary>
internal sealed class LineHits
{
    /// <summary>Sums stop here, so that adding two of them cannot overflow.</summary>
    private const long MaxTotalHits = long.MaxValue / 2;

    /// <summary>For each file, the hit count by line number.</summary>
    public SortedDictionary<WorkspacePath, SortedDictionary<int, long>> Files { get; } = [];

    /// <summary>
    /// Sets a line's count while one report is read. A report may list a line twice, under two classes or functions,
    /// and then the higher count is kept.
    /// </summary>
    public void Record(WorkspacePath file, int line, long hits)
    {
        var lines = GetOrAddFile(file);
        lines[line] = Math.Max(lines.GetValueOrDefault(line), hits);
    }

    /// <summary>Adds the hit counts of another report, for the files that the filter accepts.</summary>
    public void Add(LineHits other, Func<WorkspacePath, bool> includesFile)
    {
        foreach (var (file, otherLines) in other.Files)
        {
            if (!includesFile(file))
                continue;

            var lines = GetOrAddFile(file);
            foreach (var (line, hits) in otherLines)
                lines[line] = Math.Min(lines.GetValueOrDefault(line) + hits, MaxTotalHits);
        }
    }

    public string ToLcov()
    {
        var lcov = new StringBuilder();
        foreach (var (file, lines) in Files)
        {
            lcov.Append($"SF:{file}\n");
            foreach (var (line, hits) in lines)
                lcov.Append($"DA:{line},{hits}\n");

            lcov.Append($"LF:{lines.Count}\n");
            lcov.Append($"LH:{lines.Values.Count(hits => hits > 0)}\n");
            lcov.Append("end_of_record\n");
        }

        return lcov.ToString();
    }

    /// <param name="sourceRoot">The folder that the paths start in.</param>
    /// <param name="getPackageName">Gives the name of the project that a file is credited to.</param>
    public string ToCobertura(string sourceRoot, Func<WorkspacePath, string> getPackageName) =>
        CoberturaWriter.Write(this, sourceRoot, getPackageName);

    private SortedDictionary<int, long> GetOrAddFile(WorkspacePath file)
    {
        if (!Files.TryGetValue(file, out var lines))
        {
            lines = [];
            Files[file] = lines;
        }

        return lines;
    }
}
