using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Model.Tasks;

/// <summary>
/// Looks in a check's output for warnings, and for signs that its tool could not run. It reads the stored log of a
/// cache hit too, so the cache hides no warning.
/// </summary>
internal sealed record LogClassifier
{
    /// <summary>Looks for nothing, so that the exit code alone decides.</summary>
    public static readonly LogClassifier ByExitCode = new();

    /// <summary>Tells whether a line is a warning, which fails the check though the tool exited with zero.</summary>
    public Func<string, bool>? IsWarningLine { get; init; }

    /// <summary>Matches the line by which a failed tool says that it found only warnings.</summary>
    public Regex? OnlyWarningsPattern { get; init; }

    /// <summary>Recognises a failed tool that could not do its work, so that the check is skipped.</summary>
    public SkipPattern? SkipPattern { get; init; }

    /// <summary>Creates a classifier that skips the check if this line says that its online service is down.</summary>
    public static LogClassifier SkipWhenUnreachable(Regex line) =>
        new() { SkipPattern = new SkipPattern(line, "its service cannot be reached") };

    /// <summary>
    /// Says whether a check had warnings or must be skipped, from its output. Null if the exit code alone decides.
    /// </summary>
    public LogVerdict? Classify(int exitCode, Spool output)
    {
        if (exitCode == 0)
            return IsWarningLine is null ? null : FindWarning(output, IsWarningLine);

        if (SkipPattern is { } skip && HasLine(output, skip.Line.IsMatch))
            return new LogVerdict(skip.Reason, IsSkip: true);

        return OnlyWarningsPattern is null ? null : FindWarning(output, OnlyWarningsPattern.IsMatch);
    }

    private static LogVerdict? FindWarning(Spool output, Func<string, bool> isWarning) =>
        HasLine(output, isWarning) ? new LogVerdict("it has warnings", IsSkip: false) : null;

    private static bool HasLine(Spool output, Func<string, bool> isMatch)
    {
        var isFound = false;
        output.ReadLines(line => isFound = isFound || isMatch(line));
        return isFound;
    }
}
