using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Reporting;

/// <summary>
/// Finds the errors and warnings in a compiler's output. Most take one line, as in
/// <c>a.cs(3,5): error CS1002: ; expected</c>. Others have a heading with the message, and their file and line further
/// down.
/// </summary>
internal static partial class DiagnosticParser
{
    /// <param name="output">What the compiler printed.</param>
    /// <param name="folder">Where it ran. Relative paths start there or, as Cargo's may, in a folder above.</param>
    public static List<Diagnostic> Parse(Spool output, string folder)
    {
        var found = new List<Diagnostic>();
        Match? openHeading = null;
        output.ReadLines(line =>
        {
            var diagnostic = ParseLine(line, openHeading, folder);
            if (diagnostic is not null)
            {
                found.Add(diagnostic);
                openHeading = null;
            }

            var heading = Heading().Match(line);
            if (heading.Success)
                openHeading = heading;
        });
        return [.. found.Distinct()];
    }

    /// <param name="line">One line of output.</param>
    /// <param name="openHeading">An earlier message that still lacks its place.</param>
    /// <param name="folder">Where the tool ran.</param>
    private static Diagnostic? ParseLine(string line, Match? openHeading, string folder)
    {
        if (openHeading is not null)
        {
            var place = PlaceBelowHeading().Match(line);
            if (place.Success)
                return Create(place, openHeading, folder);
        }

        var match = OneLineDiagnostic().Match(line);
        return match.Success ? Create(place: match, message: match, folder) : null;
    }

    /// <summary>Null if the file does not exist. Much other output looks like a diagnostic.</summary>
    private static Diagnostic? Create(Match place, Match message, string folder)
    {
        var file = FindFile(place.Groups["file"].Value, folder);
        if (file is null)
            return null;

        var line = ParseNumber(place.Groups["line"]);
        var column = ParseNumber(place.Groups["column"]);

        // A line that names no severity, as Go's do not, is an error.
        var isError = message.Groups["severity"].Value != "warning";
        return new Diagnostic(file, line, column, isError, message.Groups["message"].Value);
    }

    private static int ParseNumber(Group digits) => int.TryParse(digits.Value, out var number) ? number : 0;

    private static string? FindFile(string path, string startFolder)
    {
        if (path.Contains('\0'))
            return null;

        for (var folder = startFolder; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            var file = Path.GetFullPath(path, folder);
            if (File.Exists(file))
                return file;
        }

        return null;
    }

    /// <summary>
    /// The place and the message on one line. These are from MSBuild, TypeScript, Go, mypy and Elixir:
    /// <code>
    /// a.cs(3,5): error CS1002: ; expected [/repo/app.csproj]
    /// a.ts:3:5 - error TS2304: Cannot find name 'x'.
    /// vet: a.go:3:5: undefined: x
    /// a.py:3: error: Name "x" is not defined
    /// ** (CompileError) lib/a.ex:3: undefined function x/0
    /// </code>
    /// </summary>
    [GeneratedRegex(
        """
            \A\s*(?:\*\*\ \(\w+\)\ |vet:\ )?(?<file>(?:[A-Za-z]:)?[^\s:][^:]*?)
            (?:\((?<line>\d+)(?:,(?<column>\d+))?[\d,]*\):|:(?<line>\d+)(?::(?<column>\d+)(?::|\ -)|:))
            \ (?:(?<severity>error|warning):?\ )?(?<message>.+?)(?:\ \[[^\]]*proj(?:::[^\]]*)?\])?\z
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex OneLineDiagnostic();

    /// <summary>Rust and Elixir give the message first, as in <c>error[E0425]: cannot find value</c>.</summary>
    [GeneratedRegex(@"\A\s*(?<severity>error|warning)(?:\[\w+\])?: (?<message>.+)")]
    private static partial Regex Heading();

    /// <summary>The place some lines below, as in <c>--&gt; src/a.rs:3:5</c> or <c>└─ lib/a.ex:3:5</c>.</summary>
    [GeneratedRegex(
        @"\A\s+(?:--> |└─ )?(?<file>(?:[A-Za-z]:)?[^\s:][^:]*\.(?:rs|exs?|heex)):(?<line>\d+)(?::(?<column>\d+))?"
    )]
    private static partial Regex PlaceBelowHeading();
}
