using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Reporting;

/// <summary>Something that is wrong, and where, if that is known.</summary>
/// <param name="File">A full path.</param>
/// <param name="Line">From 1, or 0.</param>
/// <param name="Column">From 1, or 0.</param>
/// <param name="IsError">Whether it is more than a warning.</param>
/// <param name="Message">In words.</param>
internal sealed record Diagnostic(string? File, int Line, int Column, bool IsError, string Message);

/// <summary>Finds the diagnostics in a compiler's output.</summary>
internal static partial class Diagnostics
{
    /// <param name="output">What it printed.</param>
    /// <param name="folder">Where it ran. A path starts there, or like Cargo's in a folder above.</param>
    public static List<Diagnostic> In(Spool output, string folder)
    {
        var found = new List<Diagnostic>();
        Match? pending = null;
        output.ReadLines(line =>
        {
            var (place, said) =
                pending is not null && Place().Match(line) is { Success: true } below
                    ? (below, pending)
                    : (Whole().Match(line), null);
            said ??= place;
            if (place.Success && Find(place.Groups["file"].Value, folder) is { } file)
            {
                static int Number(Group digits) => int.TryParse(digits.Value, out var number) ? number : 0;
                found.Add(
                    new(
                        file,
                        Number(place.Groups["line"]),
                        Number(place.Groups["column"]),
                        said.Groups["severity"].Value != "warning",
                        said.Groups["message"].Value
                    )
                );
                pending = null;
            }

            pending = Heading().Match(line) is { Success: true } heading ? heading : pending;
        });
        return [.. found.Distinct()];
    }

    private static string? Find(string written, string? folder)
    {
        for (; folder is not null && !written.Contains('\0'); folder = Path.GetDirectoryName(folder))
        {
            if (Path.GetFullPath(written, folder) is var file && File.Exists(file))
                return file;
        }

        return null;
    }

    /// <summary>The place and the message on one line: MSBuild, TypeScript, Go, mypy, and Elixir's errors.</summary>
    [GeneratedRegex(
        """
            \A\s*(?:\*\*\ \(\w+\)\ |vet:\ )?(?<file>(?:[A-Za-z]:)?[^\s:][^:]*?)
            (?:\((?<line>\d+)(?:,(?<column>\d+))?[\d,]*\):|:(?<line>\d+)(?::(?<column>\d+)(?::|\ -)|:))
            \ (?:(?<severity>error|warning):?\ )?(?<message>.+?)(?:\ \[[^\]]*proj(?:::[^\]]*)?\])?\z
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Whole();

    /// <summary>Rust and Elixir give the message first, and the place some lines below.</summary>
    [GeneratedRegex(@"\A\s*(?<severity>error|warning)(?:\[\w+\])?: (?<message>.+)")]
    private static partial Regex Heading();

    [GeneratedRegex(
        @"\A\s+(?:--> |└─ )?(?<file>(?:[A-Za-z]:)?[^\s:][^:]*\.(?:rs|exs?|heex)):(?<line>\d+)(?::(?<column>\d+))?"
    )]
    private static partial Regex Place();
}
