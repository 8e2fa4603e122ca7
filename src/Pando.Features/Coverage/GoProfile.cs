using System.Text.RegularExpressions;
using Pando.Platform;

namespace Pando.Features.Coverage;

/// <summary>Parses the profile of <c>go test -coverprofile</c>, which has a line for each block of code.</summary>
internal static partial class GoProfile
{
    /// <summary>No real block is longer. The limit keeps a damaged profile from using up memory.</summary>
    private const int MaxBlockLines = 100_000;

    public static bool StartsWithHeader(string text) => text.StartsWith("mode: ", StringComparison.Ordinal);

    /// <summary>Gives each source line of a block the block's hit count.</summary>
    /// <exception cref="UsageException">A line is neither a header nor a block.</exception>
    public static IEnumerable<ReportedLine> Parse(string text, string reportName)
    {
        foreach (var (index, line) in text.Split('\n', StringSplitOptions.TrimEntries).Index())
        {
            if (line == "" || StartsWithHeader(line))
                continue;

            var block = Block().Match(line);
            if (!block.Success)
            {
                throw new UsageException(
                    $"{reportName}:{index + 1}: this is no line of a Go profile. Make the report again."
                );
            }

            var file = block.Groups["file"].Value;
            var firstLine = int.Parse(block.Groups["from"].Value);
            var lastLine = int.Parse(block.Groups["to"].Value);
            var hits = ReportedLine.ParseHits(block.Groups["hits"].Value)!.Value;

            var lineCount = Math.Clamp(lastLine - firstLine + 1, 0, MaxBlockLines);
            foreach (var number in Enumerable.Range(firstLine, lineCount))
                yield return new ReportedLine(file, number, hits);
        }
    }

    /// <summary>Matches <c>file:line.column,line.column statements hits</c>.</summary>
    [GeneratedRegex(@"\A(?<file>.+):(?<from>[0-9]{1,8})\.[0-9]+,(?<to>[0-9]{1,8})\.[0-9]+ [0-9]+ (?<hits>[0-9]+)\z")]
    private static partial Regex Block();
}
