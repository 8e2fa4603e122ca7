using System.Text.RegularExpressions;
using Pando.Platform;

namespace Pando.Model.Configuration;

/// <summary>
/// Selects projects by a map from the config, such as <c>{include: ["web-.*"], tags: [app]}</c>. A project must satisfy
/// every key that is set, so an empty map selects all.
/// </summary>
internal sealed class ProjectSelector(ConfigNode node)
{
    private readonly Regex[]? _include = CompileAll(node["include"]);
    private readonly Regex[]? _exclude = CompileAll(node["exclude"]);

    /// <summary>Whether the text is a regular expression that a selector can use.</summary>
    public static bool IsValidRegex(string text)
    {
        try
        {
            // A pattern must be valid both alone and wrapped in a group, and neither implies the other: "a)(b" is valid
            // only when wrapped, and "(?x)a#" only when alone.
            _ = new Regex(text);
            _ = CompileForWholeName(text);
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    /// <summary>
    /// Whether a project is selected. Its whole name must match a regular expression of <c>include</c> and none of
    /// <c>exclude</c>, it must have one of the <c>tags</c>, and it must be of one of the <c>kinds</c>.
    /// </summary>
    public bool Matches(string name, IReadOnlyList<string> tags, string kind)
    {
        if (_include is not null && !_include.Any(pattern => pattern.IsMatch(name)))
            return false;
        if (_exclude is not null && _exclude.Any(pattern => pattern.IsMatch(name)))
            return false;
        if (node["tags"] is { } wantedTags && !wantedTags.Texts.Intersect(tags).Any())
            return false;

        return node["kinds"] is not { } wantedKinds || wantedKinds.Texts.Contains(kind);
    }

    private static Regex[]? CompileAll(ConfigNode? patterns) =>
        patterns is null ? null : [.. patterns.Texts.Select(CompileForWholeName)];

    private static Regex CompileForWholeName(string pattern) =>
        new($@"\A(?:{pattern})\z", RegexOptions.None, Limits.ConfigRegexTimeout);
}
