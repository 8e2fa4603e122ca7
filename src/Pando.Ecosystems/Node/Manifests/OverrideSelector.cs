using Semver;

namespace Pando.Ecosystems.Node.Manifests;

/// <summary>
/// One package in the key of an override, written <c>name</c> or <c>name@range</c>. For example, pnpm's key
/// <c>app>react@17</c> has two selectors: one for the dependent, and one for the dependency whose version is replaced.
/// </summary>
internal sealed record OverrideSelector(string Name, string? Range)
{
    /// <summary>Whether a dependency must ask for exactly this range. Otherwise an overlap is enough.</summary>
    public bool IsExact { get; init; }

    public static OverrideSelector Parse(string text)
    {
        var separator = PackageNames.FindVersionSeparator(text);
        if (separator < 0)
            return new OverrideSelector(text, Range: null);
        return new OverrideSelector(text[..separator], text[(separator + 1)..]);
    }

    public bool MatchesPackage(PackageJson package) => Name == package.Name && MatchesRange(package.Version ?? "");

    /// <summary>
    /// Whether the selector applies to a dependency that asks for this range. The prefix <c>npm:</c>, which Yarn may
    /// put before a range, is ignored when the two are compared as text.
    /// </summary>
    public bool MatchesRange(string requestedRange)
    {
        if (Range is null || Range.Replace("npm:", "") == requestedRange.Replace("npm:", ""))
            return true;
        return !IsExact && Overlap(Range, requestedRange);
    }

    private static bool Overlap(string firstRange, string secondRange)
    {
        if (!SemVersionRange.TryParseNpm(firstRange, out var firstIntervals))
            return false;
        if (!SemVersionRange.TryParseNpm(secondRange, out var secondIntervals))
            return false;
        return firstIntervals.Any(first => secondIntervals.Any(second => Overlap(first, second)));
    }

    private static bool Overlap(UnbrokenSemVersionRange first, UnbrokenSemVersionRange second) =>
        StartsBeforeEndOf(first, second) && StartsBeforeEndOf(second, first);

    private static bool StartsBeforeEndOf(UnbrokenSemVersionRange interval, UnbrokenSemVersionRange other)
    {
        if (interval.Start is null || other.End is null)
            return true;

        var order = SemVersion.ComparePrecedence(interval.Start, other.End);
        return order < 0 || (order == 0 && interval.StartInclusive && other.EndInclusive);
    }
}
