using System.Text.RegularExpressions;
using Pando.Model.Configuration;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Mix;

/// <summary>
/// Reads what the text of a <c>mix.exs</c> plainly says, without Elixir. A project that Elixir cannot evaluate thus
/// keeps its name, its umbrella and most of its path dependencies.
/// </summary>
internal static partial class MixFileText
{
    /// <summary>Finds the application's name, its path dependencies, and whether it groups other projects.</summary>
    /// <param name="root">The workspace's folder.</param>
    /// <param name="manifest">The file.</param>
    /// <param name="problem">Why Elixir could not evaluate it. Null if Elixir was not asked.</param>
    public static MixFile Read(WorkspaceRoot root, WorkspacePath manifest, string? problem)
    {
        var text = Comment().Replace(root.ReadTextOrEmpty(manifest), "");
        var location = new SourceLocation(new SourceFile(manifest.Value, ""), 0, 0);

        ScalarNode? FindValue(Regex pattern)
        {
            var match = pattern.Match(text);
            return match.Success ? new ScalarNode(location, match.Groups["value"].Value) : null;
        }

        // The result has the shape of what reader.exs prints for one environment.
        var settings = MapNode.Create(
            location,
            ("app", FindValue(AppName())),
            ("apps_path", FindValue(AppsPath())),
            ("workspace", MapNode.Create(location, ("type", FindValue(WorkspaceType()))))
        );
        var dependencies = PathDependency().Matches(text).Select(match => ToDependency(match, location));
        var environment = MapNode.Create(
            location,
            ("settings", settings),
            ("deps", new ListNode(location, [.. dependencies]))
        );

        return new MixFile(root, manifest, [environment]) { Problem = problem };
    }

    /// <summary>A dependency with <c>in_umbrella: true</c> has no path. It lies beside the project.</summary>
    private static MapNode ToDependency(Match match, SourceLocation location)
    {
        var name = match.Groups["name"].Value;
        var path = match.Groups["path"].Success ? match.Groups["path"].Value : $"../{name}";
        return MapNode.FromTexts(location, ("name", name), ("path", path));
    }

    [GeneratedRegex(@"^\s*#.*", RegexOptions.Multiline)]
    private static partial Regex Comment();

    /// <summary>Matches <c>app: :name</c> or <c>@app :name</c>.</summary>
    [GeneratedRegex(@"(?:\bapp:|@app)\s*:(?<value>\w+)")]
    private static partial Regex AppName();

    [GeneratedRegex("""\bapps_path:\s*"(?<value>[^"]*)["]""")]
    private static partial Regex AppsPath();

    [GeneratedRegex(@"\btype:\s*:(?<value>workspace)\b")]
    private static partial Regex WorkspaceType();

    /// <summary>Matches the start of <c>{:name, path: "../name"}</c> or <c>{:name, in_umbrella: true}</c>.</summary>
    [GeneratedRegex("""\{\s*:(?<name>\w+)\s*,[^{}]*?\b(?:path:\s*"(?<path>[^"#]+)"|in_umbrella:\s*true)""")]
    private static partial Regex PathDependency();
}
