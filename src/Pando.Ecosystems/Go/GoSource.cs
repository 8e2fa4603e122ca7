using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;

namespace Pando.Ecosystems.Go;

/// <summary>Finds what a Go file imports and embeds.</summary>
internal static partial class GoSource
{
    /// <summary>Leads each embedded pattern. No import path has a space.</summary>
    public const string Embed = "embed ";

    /// <summary>Says that the file is built only under some tags.</summary>
    public const string Constrained = "go:build ";

    public static IEnumerable<SourceMatch> Scan(string text)
    {
        // Imports come before every other declaration, so each string up to the first of those is one.
        var imports = Token()
            .Matches(text)
            .TakeWhile(token => !token.Groups["end"].Success)
            .Where(token => token.Groups["path"].Success)
            .Select(token => token.Groups["path"].Value);
        var embedded = Embedding()
            .Matches(text)
            .SelectMany(line => line.Groups["pattern"].Captures)
            .Select(pattern => Embed + pattern.Value.Trim('"', '`').Replace("all:", ""));
        return imports
            .Concat(embedded)
            .Concat(text.Contains("//" + Constrained, StringComparison.Ordinal) ? [Constrained] : [])
            .Select(mention => new SourceMatch(mention));
    }

    [GeneratedRegex("""//[^\n]*|/\*[\s\S]*?\*/|["`](?<path>[^"`\n]*)["`]|\b(?<end>func|type|var|const)\b""")]
    private static partial Regex Token();

    [GeneratedRegex("""^[ \t]*//go:embed(?:[ \t]+(?<pattern>"[^"\n]+"|`[^`\n]+`|\S+))+""", RegexOptions.Multiline)]
    private static partial Regex Embedding();
}
