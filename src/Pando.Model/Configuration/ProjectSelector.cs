using System.Text.RegularExpressions;
using Pando.Platform;

namespace Pando.Model.Configuration;

/// <summary>A selector that is a map, whose keys narrow each other. With none, it selects all.</summary>
internal sealed class ProjectSelector(ConfigNode node)
{
    private readonly Regex[]? _include = Compile(node["include"]);
    private readonly Regex[]? _exclude = Compile(node["exclude"]);

    public static bool IsExpression(string text)
    {
        try
        {
            _ = (new Regex(text), Whole(text));
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    public bool Matches(string name, IReadOnlyList<string> tags, string kind) =>
        _include?.Any(pattern => pattern.IsMatch(name)) != false
        && _exclude?.Any(pattern => pattern.IsMatch(name)) != true
        && node["tags"]?.Texts.Intersect(tags).Any() != false
        && node["kinds"]?.Texts.Contains(kind) != false;

    private static Regex[]? Compile(ConfigNode? patterns) =>
        patterns is null ? null : [.. patterns.Texts.Select(Whole)];

    private static Regex Whole(string pattern) => new($@"\A(?:{pattern})\z", RegexOptions.None, Limits.Expression);
}
