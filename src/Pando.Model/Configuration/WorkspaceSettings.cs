using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Model.Configuration;

/// <summary>
/// The workspace's configuration as typed properties. It merges the layers, each of which is one config file or the
/// command line's flags, and supplies a default for each key that no layer sets.
/// </summary>
/// <param name="layers">Later ones win. The schema has validated them, so reading a value cannot fail.</param>
/// <param name="files">Reads the projects' own files, and knows which files the layers came from.</param>
/// <param name="foreignConfig">Another task runner's config, which all the layers override.</param>
internal sealed class WorkspaceSettings(
    IReadOnlyList<ConfigLayer> layers,
    IConfigFiles files,
    IForeignConfig foreignConfig
)
{
    public IReadOnlyList<ConfigLayer> Layers => layers;

    public IConfigFiles Files => files;

    public IForeignConfig ForeignConfig => foreignConfig;

    /// <summary>All the layers, merged.</summary>
    public ConfigNode? Tree { get; } = layers.Select(ConfigNode? (layer) => layer.Tree).Aggregate(ConfigNode.Merge);

    /// <summary>Whether the workspace has a config file, or the command line names one.</summary>
    public bool HasConfigFile { get; init; }

    /// <summary>Null if there is no remote cache, or it is turned off.</summary>
    public RemoteSettings? Remote { get; init; }

    public RecordedInputs RecordedInputs { get; init; } = RecordedInputs.None;

    public string? Name => Tree?["name"]?.Text;

    /// <summary>The git ref that changes are measured from.</summary>
    public string? BaseRef => Tree?["base"]?.Text;

    /// <summary>False if only the declared projects count.</summary>
    public bool DiscoversProjects => Tree?["discover"]?.Boolean ?? true;

    /// <summary>False if another tool's files define all the tasks that can be run.</summary>
    public bool HasBuiltInTasks => Tree?["builtInTasks"]?.Boolean ?? true;

    /// <summary>Patterns of the paths where no projects are looked for.</summary>
    public string[] IgnorePatterns => Tree?["ignore"]?.Texts ?? [];

    /// <summary>Patterns of the files that are inputs of every project.</summary>
    public string[] SharedInputs => Tree?["sharedInputs"]?.Texts ?? [];

    public SharedPaths SharedPaths => field ??= new SharedPaths(Tree?["sharedPaths"], files.Root);

    /// <summary>Whether the imports of JavaScript and TypeScript files count as dependencies of projects.</summary>
    public bool FollowsImports => Tree?["imports"]?.Boolean ?? false;

    public int Parallelism => ReadParallelism("parallelism");

    /// <summary>How many custom executors are fetched and built at once.</summary>
    public int ResolutionParallelism => ReadParallelism("resolutionParallelism");

    public LogLevel? LogLevel =>
        Enum.TryParse<LogLevel>(FindSetting("logLevel")?.Text, ignoreCase: true, out var level) ? level : null;

    /// <summary>Whether a line is printed for what is skipped.</summary>
    public bool ShowsSkipped => FindSetting("skipped")?.Boolean ?? true;

    /// <summary>
    /// Selects the projects that a run starts from when no flag names any. Null if it is not set, or is an empty list
    /// or map.
    /// </summary>
    public ConfigNode? DefaultSelector =>
        FindSetting("defaultSelector") is { } selector && !IsEmpty(selector) ? selector : null;

    /// <summary>The named selectors.</summary>
    public ConfigNode? Selectors => FindSetting("selectors");

    /// <summary>The rules that the projects and their dependencies must keep to.</summary>
    public IReadOnlyList<ConfigNode> Rules => Tree?["rules"]?.Items ?? [];

    /// <summary>
    /// The names of the manifest settings, such as MSBuild properties, that <c>property</c> rules check. An ecosystem
    /// may have to evaluate them for those rules.
    /// </summary>
    public string[] PropertiesUsedByRules
    {
        get
        {
            var names = Rules.Where(IsPropertyRule).Select(rule => rule["options"]?["name"]?.Text);
            return [.. names.OfType<string>().Distinct()];
        }
    }

    /// <summary>The full path of the file that lists the accepted violations of rules.</summary>
    public string? BaselineFile
    {
        get
        {
            var path = FindSetting("baseline")?.Text;
            return path is null ? null : files.Root.ToAbsolute(files.Root.ResolveConfigPath(WorkspacePath.Root, path));
        }
    }

    public ConfigNode? Releases => Tree?["releases"];

    public ConfigNode? Coverage => Tree?["coverage"];

    /// <summary>The most that the local cache may hold, in bytes.</summary>
    public long CacheMaxSize => Units.ParseBytes(Tree?["cache"]?["maxSize"]?.Text ?? "10GB")!.Value;

    /// <summary>Whether tasks with the usual names get <c>cache: auto</c> where nothing else caches them.</summary>
    public bool IsAutoCacheOn => Tree?["cache"]?["auto"]?.Boolean ?? false;

    /// <summary>Whether tasks are observed, leaving aside each task's own <c>observe</c> key.</summary>
    public ObserveMode Observe => TaskSettings.ReadObserveMode(Tree) ?? ObserveMode.Auto;

    /// <summary>Each declaration under <c>projects</c>, with its layers merged.</summary>
    public IReadOnlyList<MapEntry> DeclaredProjects => field ??= [.. Tree?["projects"]?.Entries ?? []];

    /// <summary>
    /// Gets whether one task is observed. The last layer, which holds the flag or the variable, overrides the task's
    /// key, and that overrides the config files' top level.
    /// </summary>
    public ObserveMode GetObserveMode(TaskSettings? task) =>
        TaskSettings.ReadObserveMode(layers[^1].Tree) ?? task?.Observe ?? Observe;

    /// <summary>Collects what the layers say about one project.</summary>
    /// <param name="declaredAs">Its key under <c>projects</c>, if it has one.</param>
    /// <param name="ownFile">Its <c>pando.project</c> file, if it has one.</param>
    public ProjectSettings GetProjectSettings(string? declaredAs, ConfigNode? ownFile)
    {
        ConfigNode? merged = null;
        var taskLayers = new List<TaskLayer>();
        var checkLayers = new List<TaskLayer>();

        void AddProjectLayer(ConfigNode? node)
        {
            merged = ConfigNode.Merge(merged, node);
            if (node?["tasks"] is { } tasks)
                taskLayers.Add(new TaskLayer(tasks, IsProjectSpecific: true));
            if (node?["checks"] is { } checks)
                checkLayers.Add(new TaskLayer(checks, IsProjectSpecific: true));
        }

        var hasAddedOwnFile = false;
        foreach (var layer in layers)
        {
            // The project's own file overrides the workspace's files, and is overridden by the overlays: the --config
            // files and the flags. The flags are always the last layer, so this point is always reached.
            if (layer.IsOverlay && !hasAddedOwnFile)
            {
                AddProjectLayer(ownFile);
                hasAddedOwnFile = true;
            }

            if (layer.Tasks.ByName.Count > 0)
                taskLayers.Add(layer.Tasks);
            if (layer.Checks.ByName.Count > 0)
                checkLayers.Add(layer.Checks);
            if (declaredAs is not null)
                AddProjectLayer(layer.Tree["projects"]?[declaredAs]);
        }

        return new ProjectSettings(merged, taskLayers, checkLayers);
    }

    private static bool IsEmpty(ConfigNode node) => node.Text is null && node.Items.Count == 0 && !node.Entries.Any();

    private static bool IsPropertyRule(ConfigNode rule) =>
        "property".Equals(rule["use"]!.Text, StringComparison.OrdinalIgnoreCase);

    private int ReadParallelism(string key) => Units.ParseParallelism(FindSetting(key)?.Text ?? "all")!.Value;

    /// <summary>Finds a key of the <c>settings</c> section.</summary>
    private ConfigNode? FindSetting(string key) => Tree?["settings"]?[key];
}
