using System.Text.RegularExpressions;

namespace Pando.Ecosystems.Common;

/// <summary>Gives the form in which two spellings of one range of versions are equal.</summary>
internal static class VersionRanges
{
    /// <summary>A range in npm's syntax, which Cargo's nearly is.</summary>
    public static string SemanticRange(string range) =>
        Semver.SemVersionRange.TryParseNpm(range.Trim(), out var parsed) ? parsed.ToString() : range.Trim();

    public static string WithoutSpaces(string text) => Regex.Replace(text, @"\s", "");
}
