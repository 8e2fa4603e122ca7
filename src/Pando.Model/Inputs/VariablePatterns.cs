using Pando.Platform.Files;

namespace Pando.Model.Inputs;

/// <summary>Names of variables, where <c>*</c> matches any text and a leading <c>!</c> excludes.</summary>
internal static class VariablePatterns
{
    public static bool Match(IReadOnlyList<string> patterns, string name)
    {
        var style = OperatingSystem.IsWindows() ? Wildcards.SimpleAnyCase : Wildcards.Simple;
        return patterns.Any(pattern => Wildcard.Matches(pattern, name, style))
            && !patterns.Any(pattern => pattern.StartsWith('!') && Wildcard.Matches(pattern.AsSpan(1), name, style));
    }
}
