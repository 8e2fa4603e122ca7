using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;

namespace Pando.Ecosystems.Go;

/// <summary>
/// Finds what a Go file imports and embeds, and whether it has a build constraint. The matches look like
/// <c>net/http</c>, <c>embed static/*</c> and <c>go:build </c>. Only an import has no space in it, which is how they
/// are told apart.
/// </summary>
internal static partial class GoSource
{
    /// <summary>Comes before each pattern of <c>//go:embed</c>.</summary>
    public const string EmbedPrefix = "embed ";

    /// <summary>The match for a file with a <c>//go:build</c> line, which is built only under some tags.</summary>
    public const string BuildConstraint = "go:build ";

    public static IEnumerable<SourceMatch> Scan(string text)
    {
        var found = FindImports(text).Concat(FindEmbedPatterns(text).Select(pattern => EmbedPrefix + pattern));
        if (text.Contains("//" + BuildConstraint, StringComparison.Ordinal))
            found = found.Append(BuildConstraint);

        return found.Select(match => new SourceMatch(match));
    }

    public static bool IsImport(string match) => !match.Contains(' ');

    /// <summary>Imports come before every other declaration, so each string up to the first of those is one.</summary>
    private static IEnumerable<string> FindImports(string text) =>
        Token()
            .Matches(text)
            .TakeWhile(token => !token.Groups["end"].Success)
            .Where(token => token.Groups["path"].Success)
            .Select(token => token.Groups["path"].Value);

    /// <summary>
    /// Reads lines such as <c>//go:embed logo.png all:static</c>. The prefix <c>all:</c>, which lets in hidden files,
    /// is not a part of the path.
    /// </summary>
    private static IEnumerable<string> FindEmbedPatterns(string text) =>
        EmbedDirective()
            .Matches(text)
            .SelectMany(directive => directive.Groups["pattern"].Captures)
            .Select(pattern => pattern.Value.Trim('"', '`').Replace("all:", ""));

    /// <summary>Matches a comment, a string, or a keyword that starts a declaration.</summary>
    [GeneratedRegex("""//[^\n]*|/\*[\s\S]*?\*/|["`](?<path>[^"`\n]*)["`]|\b(?<end>func|type|var|const)\b""")]
    private static partial Regex Token();

    [GeneratedRegex("""^[ \t]*//go:embed(?:[ \t]+(?<pattern>"[^"\n]+"|`[^`\n]+`|\S+))+""", RegexOptions.Multiline)]
    private static partial Regex EmbedDirective();
}
