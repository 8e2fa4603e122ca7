using Pando.Config.Syntax;

namespace Pando.Config;

/// <summary>What the config says about one task. Null is "not set".</summary>
internal sealed class TaskSettings(ConfigNode node)
{
    public ConfigNode Node => node;

    /// <summary>A script for the shell, or a list of arguments.</summary>
    public ConfigNode? Command => node["command"];

    public string? Description => node["description"]?.Text;

    public bool Enabled => node["enabled"]?.Flag ?? true;

    public string? Cwd => node["cwd"]?.Text;

    public bool IsWorkspaceWide => node["scope"]?.Text == "workspace";

    public bool? Cache => node["cache"]?.Flag;

    public IReadOnlyList<ConfigNode>? DependsOn => node["dependsOn"]?.Items;

    public IReadOnlyList<string>? Inputs { get; } = node["inputs"]?.Texts;

    public IReadOnlyList<string> Outputs { get; } = node["outputs"]?.Texts ?? [];

    public IReadOnlyList<string> EnvInputs { get; } = node["envInputs"]?.Texts ?? [];

    public IReadOnlyDictionary<string, string> Env { get; } = (node["env"]?.Entries ?? []).ToDictionary(entry => entry.Key, entry => entry.Value.Text!);

    public static Dictionary<string, TaskSettings> ByName(ConfigNode? tasks) => (tasks?.Entries ?? []).ToDictionary(entry => entry.Key, entry => new TaskSettings(entry.Value));

    public static TaskSettings? Merge(TaskSettings? earlier, TaskSettings? later) =>
        earlier is null || later is null ? later ?? earlier : new(ConfigNode.Merge(earlier.Node, later.Node)!);
}
