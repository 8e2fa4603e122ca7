using Pando.Config.Syntax;
using Pando.Platform;

namespace Pando.Config;

/// <summary>The workspace's configuration, checked and with all its layers merged.</summary>
/// <param name="tree">The merged layers.</param>
/// <param name="files">The full path of each file that shapes it, or would if it existed.</param>
internal sealed class Settings(ConfigNode? tree, IReadOnlyList<string> files)
{
    public IReadOnlyList<string> Files => files;

    public string? Name => tree?["name"]?.Text;

    public string? Base => tree?["base"]?.Text;

    public bool Discover => tree?["discover"]?.Flag ?? true;

    public string[] Ignore => tree?["ignore"]?.Texts ?? [];

    public string[] SharedInputs => tree?["sharedInputs"]?.Texts ?? [];

    public int Parallelism => Units.Parallelism(tree?["settings"]?["parallelism"]?.Text ?? "all")!.Value;

    public LogLevel? LogLevel => Enum.TryParse<LogLevel>(tree?["settings"]?["logLevel"]?.Text, ignoreCase: true, out var level) ? level : null;

    public long CacheMaxSize => Units.Bytes(tree?["cache"]?["maxSize"]?.Text ?? "10GB")!.Value;

    public DotNetSettings DotNet { get; } = new(tree?["dotnet"]);

    public IReadOnlyList<ProjectSettings> Projects { get; } = [.. (tree?["projects"]?.Entries ?? []).Select(entry => new ProjectSettings(entry.Key, entry.Place, entry.Value))];

    public IReadOnlyDictionary<string, TaskSettings> Tasks { get; } = TaskSettings.ByName(tree?["tasks"]);
}

internal sealed class DotNetSettings(ConfigNode? node)
{
    public bool Portable => node?["portable"]?.Flag ?? false;

    public bool? ExactStamp => node?["exactStamp"]?.Flag;

    /// <summary>The MSBuild properties of every .NET task, the configuration among them if it is set.</summary>
    public SortedDictionary<string, string> Properties()
    {
        var properties = new SortedDictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var entry in node?["properties"]?.Entries ?? [])
            properties[entry.Key] = entry.Value.Text!;
        if (node?["configuration"]?.Text is { } configuration)
            properties["Configuration"] = configuration;
        return properties;
    }
}

internal sealed record ProjectSettings(string Name, Place Place, ConfigNode Node)
{
    public ConfigNode? Path => Node["path"];

    public string? Description => Node["description"]?.Text;

    public string[] Tags => Node["tags"]?.Texts ?? [];

    public IReadOnlyList<ConfigNode> DependsOn => Node["dependsOn"]?.Items ?? [];

    public string[] Inputs => Node["inputs"]?.Texts ?? [];

    public IReadOnlyDictionary<string, TaskSettings> Tasks { get; } = TaskSettings.ByName(Node["tasks"]);
}
