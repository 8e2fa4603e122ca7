using System.Text.RegularExpressions;
using Semver;

namespace Pando.Ecosystems.Common;

/// <summary>Normalizes version ranges, so that two spellings of one range compare as equal.</summary>
internal static class VersionRanges
{
    /// <summary>Normalizes a range in npm's syntax, which is close to Cargo's. Other text is only trimmed.</summary>
    public static string NormalizeNpmRange(string range)
    {
        var trimmed = range.Trim();
        return SemVersionRange.TryParseNpm(trimmed, out var parsed) ? parsed.ToString() : trimmed;
    }

    public static string RemoveSpaces(string text) => Regex.Replace(text, @"\s", "");
}
