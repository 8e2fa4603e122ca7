using System.Text.RegularExpressions;
using Pando.Platform;

namespace Pando.Features.Coverage;

/// <summary>
/// Parses LCOV, where a record names a source file and then gives <c>DA:number,hits</c> for each line.
/// </summary>
internal static partial class LcovReport
{
    private const string SourceFilePrefix = "SF:";
    private const string LineDataPrefix = "DA:";
    private const string EndOfRecord = "end_of_record";

    /// <exception cref="UsageException">The text is not LCOV, or is cut short.</exception>
    public static IEnumerable<ReportedLine> Parse(string text, string reportName)
    {
        string? sourceFile = null;
        foreach (var (index, line) in text.Split('\n', StringSplitOptions.TrimEntries).Index())
        {
            if (line.StartsWith(SourceFilePrefix, StringComparison.Ordinal))
                sourceFile = line[SourceFilePrefix.Length..];
            else if (line == EndOfRecord)
                sourceFile = null;
            else if (line.StartsWith(LineDataPrefix, StringComparison.Ordinal))
                yield return ParseLineData(line, sourceFile) ?? throw CreateFormatError(reportName, index + 1);
            else if (!CanIgnore(line))
                throw CreateFormatError(reportName, index + 1);
        }

        if (sourceFile is not null)
        {
            throw new UsageException(
                $"{reportName} is cut short: its last record has no end_of_record. Make the report again."
            );
        }
    }

    /// <summary>Null if the line is malformed, or is outside a record.</summary>
    private static ReportedLine? ParseLineData(string line, string? sourceFile)
    {
        if (sourceFile is null || line[LineDataPrefix.Length..].Split(',') is not [var numberText, var hitsText, ..])
            return null;
        if (!int.TryParse(numberText, out var number) || ReportedLine.ParseHits(hitsText) is not { } hits)
            return null;

        return new ReportedLine(sourceFile, number, hits);
    }

    /// <summary>Blank lines, comments, and the entries for functions, branches and totals.</summary>
    private static bool CanIgnore(string line) => line is "" or ['#', ..] || EntryPrefix().IsMatch(line);

    /// <summary>A report of no known format is parsed as LCOV, so the message names the other formats too.</summary>
    private static UsageException CreateFormatError(string reportName, int lineNumber) =>
        new(
            $"{reportName}:{lineNumber}: this is not LCOV, Cobertura or a profile of Go's. "
                + "Narrow the pattern, or make the report again."
        );

    [GeneratedRegex(@"\A[A-Z]{2,5}:")]
    private static partial Regex EntryPrefix();
}
