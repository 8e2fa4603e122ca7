using System.Collections.Concurrent;

namespace Pando.Model.Configuration;

/// <summary>The <c>tasks</c> or the <c>checks</c> of one layer. Each name holds one definition or several.</summary>
/// <param name="Node">The map.</param>
/// <param name="IsOwn">Whether it is about one project, and not all.</param>
internal sealed record TaskLayer(ConfigNode? Node, bool IsOwn)
{
    public Dictionary<string, TaskSettings[]> ByName { get; } =
        (Node?.Entries ?? []).ToDictionary(
            entry => entry.Key,
            entry =>
                (entry.Value is ListNode ? entry.Value.Items : [entry.Value])
                    .Select(node => new TaskSettings(node))
                    .ToArray()
        );
}

/// <summary>What the config says about one task. Null is "not set".</summary>
internal sealed class TaskSettings(ConfigNode node)
{
    private static readonly string[] Actions = ["command", "commands", "executor", "task"];

    /// <summary>What was said about the earlier action, and so goes when a later layer gives another.</summary>
    private static readonly string[] OfAction = [.. Actions, "path", "enabled", "unsupported", "visibleVariables"];
    private readonly ConcurrentDictionary<TaskSettings, TaskSettings> _merged = new(concurrencyLevel: 1, capacity: 1);

    public ConfigNode Node => node;

    /// <summary>Whether it says what to run.</summary>
    public bool HasAction { get; } = Array.Exists(Actions, key => node[key] is not null);

    public string? Description => node["description"]?.Text;

    public bool Enabled => node["enabled"]?.Flag ?? true;

    public string? Cwd => node["cwd"]?.Text;

    public bool IsWorkspaceWide { get; } = node["scope"]?.Text == "workspace";

    public ConfigNode? Select { get; } = node["select"];

    public IReadOnlyList<ConfigNode>? DependsOn => node["dependsOn"]?.Items;

    public IReadOnlyList<string>? Inputs { get; } = node["inputs"]?.Texts;

    public IReadOnlyList<string> Outputs { get; } = node["outputs"]?.Texts ?? [];

    public IReadOnlyList<string> EnvInputs { get; } = node["envInputs"]?.Texts ?? [];

    public IReadOnlyDictionary<string, string> Env { get; } =
        (node["env"]?.Entries ?? []).ToDictionary(entry => entry.Key, entry => entry.Value.Text!);

    public bool? Cache => node["cache"] is MapNode ? true : node["cache"]?.Flag;

    public TimeSpan? Expires => node["cache"]?["expires"]?.Text is { } text ? Units.Duration(text) : null;

    public ConfigNode? Probe => node["cache"]?["probe"];

    public bool IsPortable => node["cache"]?["portable"]?.Flag ?? false;

    public bool WantsColour => node["color"]?.Flag ?? true;

    public string[] WhenFile => node["when"]?["file"]?.Texts ?? [];

    public string[] WhenPackage => node["when"]?["package"]?.Texts ?? [];

    public string[] Locks { get; } = node["lock"]?.Texts ?? [];

    public TimeSpan? Timeout => node["timeout"]?.Text is { } text ? Units.Duration(text) : null;

    public bool IsPersistent => node["persistent"]?.Flag ?? false;

    public bool IsInteractive => node["interactive"]?.Flag ?? false;

    /// <summary>The task that a check runs.</summary>
    public ConfigNode? Task => node["task"];

    public int Order => int.Parse(node["order"]?.Text ?? "0");

    public ConfigNode? Fix => node["fix"];

    public ConfigNode? Retry => node["retry"];

    // The rest have no key in pando's own files. Other tools' files are translated into them.

    /// <summary>Whether a project with nothing to run for it still passes its dependencies on, unseen.</summary>
    public bool PassesThrough => node["passesThrough"]?.Flag ?? false;

    /// <summary>The patterns of the only inherited variables that the task may see.</summary>
    public string[]? VisibleVariables { get; } = node["visibleVariables"]?.Texts;

    /// <summary>The command of a project that has nothing of its own to run for the task.</summary>
    public ConfigNode? DefaultCommand => node["defaultCommand"];

    /// <summary>More lists of input patterns. An exclusion applies only to the list that it is in.</summary>
    public IReadOnlyList<ConfigNode> SeparateInputs => node["separateInputs"]?.Items ?? [];

    /// <summary>What pando does not act on, to be said when the task is in a run.</summary>
    public ConfigNode? Warning => node["warning"];

    /// <summary>Why pando cannot run it.</summary>
    public ConfigNode? Unsupported => node["unsupported"];

    /// <summary>Lays a later definition over an earlier one. Many projects ask for the same pair.</summary>
    public static TaskSettings? Merge(TaskSettings? earlier, TaskSettings? later) =>
        earlier is null || later is null ? later ?? earlier : later._merged.GetOrAdd(earlier, _ =>
            {
                var replaced = later.HasAction
                    ? OfAction.Concat(later.Node["executor"] is null ? ["options"] : [])
                    : [];
                return new(
                    ConfigNode.Merge(
                        MapNode.Of(earlier.Node.Place, earlier.Node.Entries.ExceptBy(replaced, entry => entry.Key)),
                        later.Node
                    )!
                );
            });

    public TaskSettings Without(string key) =>
        node[key] is null ? this : new(MapNode.Of(node.Place, node.Entries.Where(entry => entry.Key != key)));
}
