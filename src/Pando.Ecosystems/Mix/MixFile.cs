using System.Text.RegularExpressions;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Mix;

/// <summary>What a <c>mix.exs</c> says under any of Mix's environments.</summary>
internal sealed partial class MixFile(WorkspaceRoot root, WorkspacePath manifest, IReadOnlyList<ConfigNode> configs)
{
    public WorkspacePath Manifest => manifest;

    public WorkspacePath Folder => manifest.Parent;

    public string? Problem { get; private init; }

    /// <summary>The files that evaluating it read or looked for. A folder that it listed ends in a slash.</summary>
    public string[] Files { get; private init; } = [];

    public string[] Variables { get; private init; } = [];

    /// <summary>The project's keyword list, in the development environment.</summary>
    public ConfigNode? Settings => configs[0]["settings"];

    public string? App => Settings?["app"]?.Text;

    public WorkspacePath? AppsFolder => Paths("apps_path").Select(WorkspacePath? (path) => path).FirstOrDefault();

    public bool IsWorkspaceRoot => Settings?["workspace"]?["type"]?.Text == "workspace";

    public bool IsGroup => IsWorkspaceRoot || AppsFolder is not null;

    public WorkspacePath Lockfile => OnePath("lockfile", "mix.lock");

    public IEnumerable<string> Aliases => All("aliases").Select(alias => alias.Text!).Distinct();

    public IEnumerable<string> Tags => All("tags").Select(tag => tag.Text).OfType<string>().Distinct();

    public string[] AffectedBy => Settings?["workspace"]?["affected_by"]?.Texts ?? [];

    public List<PathReference> Links =>
        field ??= [
            .. All("deps")
                .Where(dependency => dependency["path"]?.Text is not null)
                .Select(dependency => new PathReference(
                    dependency["name"]!.Text,
                    root.Resolve(Folder, dependency["path"]!.Text!).Child(MixEcosystem.FileName)
                ))
                .Distinct(),
        ];

    public List<PackageReference> Packages =>
        field ??= [
            .. All("deps")
                .Where(dependency => dependency["path"]?.Text is null)
                .Select(dependency => new PackageReference(dependency["name"]!.Text ?? "", dependency["range"]?.Text))
                .Distinct(),
        ];

    public static MixFile From(WorkspaceRoot root, WorkspacePath manifest, ConfigNode answer) =>
        answer["error"]?.Text is { } error
            ? Unread(
                root,
                manifest,
                $"{manifest} cannot be evaluated: {error.Replace(root.Folder + Path.DirectorySeparatorChar, "").TrimStart('*', ' ')}"
            )
            : new(root, manifest, answer["configs"]!.Items)
            {
                Files = answer["files"]!.Texts,
                Variables = answer["variables"]!.Texts,
            };

    /// <summary>What its text plainly says, so that a project which Elixir cannot evaluate keeps its name, its place and most of its edges.</summary>
    public static MixFile Unread(WorkspaceRoot root, WorkspacePath manifest, string? problem)
    {
        var text = Comment().Replace(TextFile.TryRead(root.Absolute(manifest)) ?? "", "");
        var place = new SourceLocation(new(manifest.Value, ""), 0, 0);
        ScalarNode? Find(Regex pattern) =>
            pattern.Match(text) is { Success: true } match ? new(place, match.Groups["value"].Value) : null;
        var dependencies = PathDependency()
            .Matches(text)
            .Select(
                ConfigNode (match) =>
                    MapNode.OfTexts(
                        place,
                        ("name", match.Groups["name"].Value),
                        (
                            "path",
                            match.Groups["path"].Success
                                ? match.Groups["path"].Value
                                : $"../{match.Groups["name"].Value}"
                        )
                    )
            );
        var settings = MapNode.Of(
            place,
            ("app", Find(AppName())),
            ("apps_path", Find(AppsPath())),
            ("workspace", MapNode.Of(place, ("type", Find(WorkspaceType()))))
        );
        return new(
            root,
            manifest,
            [MapNode.Of(place, ("settings", settings), ("deps", new ListNode(place, [.. dependencies])))]
        )
        {
            Problem = problem,
        };
    }

    /// <summary>The paths that a setting holds, or its default.</summary>
    public List<WorkspacePath> Paths(string key, params string[] byDefault) =>
        [
            .. configs
                .Select(config => config["settings"]?[key])
                .SelectMany(value =>
                    value?.Text is { } one ? [one]
                    : value is ListNode ? value.Texts
                    : byDefault
                )
                .Select(written => root.Resolve(Folder, written))
                .Distinct(),
        ];

    /// <summary>The one path that a setting holds in the development environment, or its default.</summary>
    public WorkspacePath OnePath(string key, string byDefault) =>
        root.Resolve(Folder, Settings?[key]?.Text ?? byDefault);

    /// <summary>Whether this umbrella has a manifest among its applications.</summary>
    public bool Lists(WorkspacePath member) =>
        member.Parent.Parent == AppsFolder
        && (Settings?["apps"] is not ListNode apps || apps.Texts.Contains(member.Parent.Name.ToString()));

    [GeneratedRegex(@"^\s*#.*", RegexOptions.Multiline)]
    private static partial Regex Comment();

    [GeneratedRegex(@"(?:\bapp:|@app)\s*:(?<value>\w+)")]
    private static partial Regex AppName();

    [GeneratedRegex("""\bapps_path:\s*"(?<value>[^"]*)["]""")]
    private static partial Regex AppsPath();

    [GeneratedRegex(@"\btype:\s*:(?<value>workspace)\b")]
    private static partial Regex WorkspaceType();

    [GeneratedRegex("""\{\s*:(?<name>\w+)\s*,[^{}]*?\b(?:path:\s*"(?<path>[^"#]+)"|in_umbrella:\s*true)""")]
    private static partial Regex PathDependency();

    private IEnumerable<ConfigNode> All(string key) => configs.SelectMany(config => config[key]?.Items ?? []);
}
