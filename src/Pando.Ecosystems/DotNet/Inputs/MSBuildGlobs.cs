using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Inputs;

/// <summary>Turns MSBuild's wildcard patterns into pando's globs.</summary>
internal static class MSBuildGlobs
{
    /// <param name="root">The workspace.</param>
    /// <param name="patterns">Full paths with wildcards. A leading <c>!</c> excludes.</param>
    public static GlobSet Parse(WorkspaceRoot root, IReadOnlyList<string> patterns)
    {
        // Only the includes ignore letter case, so that a doubtful file is counted rather than missed.
        var includes = patterns
            .Where(pattern => pattern[0] != '!')
            .Select(pattern => ParsePattern(root, pattern, WildcardSyntax.SimpleAnyCase));
        var excludes = patterns
            .Where(pattern => pattern[0] == '!')
            .Select(pattern => ParsePattern(root, pattern[1..], WildcardSyntax.Simple));
        return new GlobSet([.. includes], [.. excludes]);
    }

    /// <summary>Splits the pattern into the folder before its first wildcard, and the rest.</summary>
    private static Glob ParsePattern(WorkspaceRoot root, string pattern, WildcardSyntax style)
    {
        var firstWildcard = pattern.AsSpan().IndexOfAny('*', '?');
        var literalLength =
            firstWildcard < 0 ? pattern.Length : pattern.LastIndexOf(Path.DirectorySeparatorChar, firstWildcard) + 1;

        // For MSBuild, *.* also matches a name that has no dot.
        var wildcardPart = pattern[literalLength..].Replace("*.*", "*");
        return Glob.ParseExact(root.ToRelative(pattern[..literalLength]), wildcardPart, style);
    }
}
