using Pando.Platform.Files;

namespace Pando.Model.Inputs;

/// <summary>Matches names of environment variables. <c>*</c> is any text, and a leading <c>!</c> excludes.</summary>
internal static class VariablePatterns
{
    /// <summary>Whether a pattern matches the name and no exclusion does. Their order does not matter.</summary>
    public static bool Matches(IReadOnlyList<string> patterns, string name)
    {
        var style = OperatingSystem.IsWindows() ? WildcardSyntax.SimpleAnyCase : WildcardSyntax.Simple;
        bool Includes(string pattern) => Wildcard.Matches(pattern, name, style);
        bool Excludes(string pattern) => pattern.StartsWith('!') && Wildcard.Matches(pattern.AsSpan(1), name, style);

        return patterns.Any(Includes) && !patterns.Any(Excludes);
    }
}
