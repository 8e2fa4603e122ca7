using System.Collections.Concurrent;

namespace Pando.Model.Configuration;

/// <summary>
/// What the config says about one task or check, as typed properties. A key that is not set gives its default, or null
/// if it has none. Several config files may define the same task, and <see cref="Merge"/> combines their definitions.
/// The README of this folder says how to add a key.
/// </summary>
internal sealed class TaskSettings(ConfigNode node)
{
    /// <summary>The keys that say what to run.</summary>
    private static readonly string[] ActionKeys = ["command", "commands", "executor", "task"];

    /// <summary>
    /// The keys that make sense only for one command or executor. They are dropped when a later definition says to run
    /// something else.
    /// </summary>
    private static readonly string[] KeysTiedToAction =
    [
        .. ActionKeys,
        "path",
        "enabled",
        "unsupported",
        "visibleVariables",
    ];

    /// <summary>
    /// Caches the result of merging this definition over an earlier one, keyed by the earlier one. Many projects ask
    /// for the same pair. It starts as small as it can, since every definition has such a cache.
    /// </summary>
    private readonly ConcurrentDictionary<TaskSettings, TaskSettings> _merged = new(concurrencyLevel: 1, capacity: 1);

    public ConfigNode Node => node;

    /// <summary>Whether it says what to run.</summary>
    public bool HasAction { get; } = Array.Exists(ActionKeys, key => node[key] is not null);

    public string? Description => node["description"]?.Text;

    public bool IsEnabled => node["enabled"]?.Boolean ?? true;

    public string? Cwd => node["cwd"]?.Text;

    /// <summary>Whether the task runs once for the whole workspace, instead of once for each project.</summary>
    public bool IsWorkspaceWide { get; } = node["scope"]?.Text == "workspace";

    /// <summary>Selects the projects that get this definition.</summary>
    public ConfigNode? Selector { get; } = node["select"];

    public IReadOnlyList<ConfigNode>? DependsOn => node["dependsOn"]?.Items;

    public IReadOnlyList<string>? Inputs { get; } = node["inputs"]?.Texts;

    public IReadOnlyList<string> Outputs { get; } = node["outputs"]?.Texts ?? [];

    public IReadOnlyList<string> EnvInputs { get; } = node["envInputs"]?.Texts ?? [];

    public IReadOnlyDictionary<string, string> Env { get; } =
        (node["env"]?.Entries ?? []).ToDictionary(entry => entry.Key, entry => entry.Value.Text!);

    /// <summary>
    /// Whether to cache the task. A map of cache settings means true, unless it only turns <c>auto</c> off.
    /// </summary>
    public bool? Cache =>
        node["cache"] switch
        {
            MapNode { Members.Count: 1 } map when map["auto"]?.Boolean == false => null,
            MapNode => true,
            var value => value?.Boolean,
        };

    /// <summary>Whether the config says anything under the task's <c>cache</c> key.</summary>
    public bool HasCacheSetting => node["cache"] is not null;

    /// <summary>Whether it says <c>cache: auto</c>: its inputs and outputs are what it is seen to use.</summary>
    public bool IsAutoCached => node["cache"]?["auto"]?.Boolean ?? false;

    public ObserveMode? Observe => ReadObserveMode(node);

    /// <summary>How long a cache entry stays valid.</summary>
    public TimeSpan? Expires => ReadDuration(node["cache"]?["expires"]);

    /// <summary>A command whose output enters the cache key.</summary>
    public ConfigNode? Probe => node["cache"]?["probe"];

    /// <summary>Whether a checkout at any path may use its cache entries, even if the outputs hold a path.</summary>
    public bool IsPortable => node["cache"]?["portable"]?.Boolean ?? false;

    public bool WantsColour => node["color"]?.Boolean ?? true;

    /// <summary>If there are any patterns here, the task is skipped where no file matches one.</summary>
    public string[] WhenFile => node["when"]?["file"]?.Texts ?? [];

    /// <summary>
    /// If there are any patterns here, the task is skipped where the project depends on no package that matches one.
    /// </summary>
    public string[] WhenPackage => node["when"]?["package"]?.Texts ?? [];

    /// <summary>Names of locks. Tasks that share one never run at the same time.</summary>
    public string[] Locks { get; } = node["lock"]?.Texts ?? [];

    public TimeSpan? Timeout => ReadDuration(node["timeout"]);

    /// <summary>Whether the task keeps running until it is stopped, like a development server.</summary>
    public bool IsPersistent => node["persistent"]?.Boolean ?? false;

    public bool IsInteractive => node["interactive"]?.Boolean ?? false;

    // Only checks have the next four keys.

    /// <summary>The name of the task that the check runs.</summary>
    public ConfigNode? Task => node["task"];

    /// <summary>Where the check's output appears. Lower goes first.</summary>
    public int Order => int.Parse(node["order"]?.Text ?? "0");

    /// <summary>The command that <c>--fix</c> runs. False turns a built-in one off.</summary>
    public ConfigNode? Fix => node["fix"];

    /// <summary>The command that <c>--failed</c> runs. False turns a built-in one off.</summary>
    public ConfigNode? Retry => node["retry"];

    // The other keys cannot be written in pando's own files. They come from turbo.json or Blaze's files.

    /// <summary>
    /// Whether a project that has nothing to run for the task still gets a hidden, empty one. Whatever waits for that
    /// empty task then waits for its dependencies, as in Turborepo.
    /// </summary>
    public bool PassesThrough => node["passesThrough"]?.Boolean ?? false;

    /// <summary>Patterns of the only inherited environment variables that the task may see.</summary>
    public string[]? VisibleVariables { get; } = node["visibleVariables"]?.Texts;

    /// <summary>The command for a project that has nothing of its own to run for the task.</summary>
    public ConfigNode? DefaultCommand => node["defaultCommand"];

    /// <summary>More lists of input patterns. An exclusion applies only to the list that it is in.</summary>
    public IReadOnlyList<ConfigNode> SeparateInputs => node["separateInputs"]?.Items ?? [];

    /// <summary>A warning about a setting that pando ignores, to print when the task is in a run.</summary>
    public ConfigNode? Warning => node["warning"];

    /// <summary>Why pando cannot run the task.</summary>
    public ConfigNode? Unsupported => node["unsupported"];

    /// <summary>Applies a later definition to an earlier one. The same pair always gives the same object.</summary>
    public static TaskSettings? Merge(TaskSettings? earlier, TaskSettings? later)
    {
        if (earlier is null || later is null)
            return later ?? earlier;

        return later._merged.GetOrAdd(earlier, MergeUncached, later);
    }

    /// <summary>Reads the <c>observe</c> key of a task, or of a whole config file.</summary>
    public static ObserveMode? ReadObserveMode(ConfigNode? owner) =>
        owner?["observe"]?.Text switch
        {
            "auto" => ObserveMode.Auto,
            "required" => ObserveMode.Required,
            "off" => ObserveMode.Off,
            _ => null,
        };

    /// <summary>Gives the same settings with one key unset.</summary>
    public TaskSettings WithoutKey(string key)
    {
        if (node[key] is null)
            return this;

        return new TaskSettings(MapNode.Create(node.Location, node.Entries.Where(entry => entry.Key != key)));
    }

    private static TaskSettings MergeUncached(TaskSettings earlier, TaskSettings later)
    {
        var keptEntries = earlier.Node.Entries.ExceptBy(later.ListDroppedKeys(), entry => entry.Key);
        var kept = MapNode.Create(earlier.Node.Location, keptEntries);
        return new TaskSettings(ConfigNode.Merge(kept, later.Node)!);
    }

    private static TimeSpan? ReadDuration(ConfigNode? value) =>
        value?.Text is { } text ? Units.ParseDuration(text) : null;

    /// <summary>The keys that an earlier definition loses when this one is applied to it.</summary>
    private string[] ListDroppedKeys()
    {
        if (!HasAction)
            return [];

        // A new executor inherits the earlier one's options, but a command has no use for them.
        return node["executor"] is null ? [.. KeysTiedToAction, "options"] : KeysTiedToAction;
    }
}
