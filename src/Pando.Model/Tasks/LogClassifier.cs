using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Model.Tasks;

/// <summary>What a check's output says, where its exit code does not say enough.</summary>
/// <param name="Reason">In words.</param>
/// <param name="IsSkip">Whether the tool could not do its work. Otherwise it did, and warned.</param>
internal sealed record LogVerdict(string Reason, bool IsSkip);

/// <summary>Reads a check's output. It reads that of a hit too, so the cache hides no warning.</summary>
internal sealed record LogClassifier
{
    public static readonly LogClassifier ByExitCode = new();

    /// <summary>Tells a line that fails a tool which has passed.</summary>
    public Func<string, bool>? IsWarning { get; init; }

    /// <summary>A line by which a tool that has failed says that it had only warnings.</summary>
    public Regex? OnlyWarned { get; init; }

    /// <summary>A line by which a tool that has failed says that it could not do its work, and the reason to report.</summary>
    public (Regex Line, string Reason)? SkipPattern { get; init; }

    public static LogClassifier Unreachable(Regex line) =>
        new() { SkipPattern = (line, "its service cannot be reached") };

    public LogVerdict? Classify(int exitCode, Spool output)
    {
        bool Any(Func<string, bool>? matches)
        {
            var found = false;
            if (matches is not null)
                output.ReadLines(line => found = found || matches(line));
            return found;
        }

        return exitCode != 0 && SkipPattern is var (line, reason) && Any(line.IsMatch) ? new(reason, IsSkip: true)
            : Any(
                exitCode == 0 ? IsWarning
                : OnlyWarned is null ? null
                : OnlyWarned.IsMatch
            )
                ? new("it has warnings", IsSkip: false)
            : null;
    }
}
