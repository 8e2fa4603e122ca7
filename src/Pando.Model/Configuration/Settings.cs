using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Model.Configuration;

/// <summary>One config file, checked, or another tool's file in the same form.</summary>
/// <param name="Tree">What it says.</param>
/// <param name="IsOverlay">Whether it goes over the projects' own files too.</param>
internal sealed record ConfigLayer(ConfigNode Tree, bool IsOverlay = false)
{
    public TaskLayer Tasks { get; } = new(Tree["tasks"], IsOwn: false);

    public TaskLayer Checks { get; } = new(Tree["checks"], IsOwn: false);
}

/// <summary>The workspace's configuration.</summary>
/// <param name="layers">Later ones win.</param>
/// <param name="files">Reads the projects' own files, and knows which files the layers came from.</param>
/// <param name="foreignConfig">Another task runner's config, which goes under all the layers.</param>
internal sealed class Settings(IReadOnlyList<ConfigLayer> layers, IConfigFiles files, IForeignConfig foreignConfig)
{
    private readonly ConfigNode? _tree = layers.Select(ConfigNode? (layer) => layer.Tree).Aggregate(ConfigNode.Merge);

    public IReadOnlyList<ConfigLayer> Layers => layers;

    public IConfigFiles Files => files;

    public IForeignConfig ForeignConfig => foreignConfig;

    /// <summary>All the layers, merged.</summary>
    public ConfigNode? Tree => _tree;

    public string? Name => _tree?["name"]?.Text;

    public string? Base => _tree?["base"]?.Text;

    public bool Discover => _tree?["discover"]?.Flag ?? true;

    /// <summary>False where another tool's files say all that can be run.</summary>
    public bool HasBuiltInTasks => _tree?["builtInTasks"]?.Flag ?? true;

    public string[] Ignore => _tree?["ignore"]?.Texts ?? [];

    public string[] SharedInputs => _tree?["sharedInputs"]?.Texts ?? [];

    public SharedPaths SharedPaths => field ??= new(_tree?["sharedPaths"], files.Root);

    public bool FollowsImports => _tree?["imports"]?.Flag ?? false;

    /// <summary>Whether the workspace has a config file, or the command line names one.</summary>
    public bool HasOwnFile { get; init; }

    public int Parallelism => Units.Parallelism(Setting("parallelism")?.Text ?? "all")!.Value;

    public int ResolutionParallelism => Units.Parallelism(Setting("resolutionParallelism")?.Text ?? "all")!.Value;

    public LogLevel? LogLevel =>
        Enum.TryParse<LogLevel>(Setting("logLevel")?.Text, ignoreCase: true, out var level) ? level : null;

    public bool ShowsSkipped => Setting("skipped")?.Flag ?? true;

    public ConfigNode? DefaultSelector =>
        Setting("defaultSelector") is { } selector
        && (selector.Text is not null || selector.Items.Count > 0 || selector.Entries.Any())
            ? selector
            : null;

    public IReadOnlyList<ConfigNode> Rules => _tree?["rules"]?.Items ?? [];

    /// <summary>The properties that rules ask about, which an ecosystem may have to evaluate for them.</summary>
    public string[] RuledProperties =>
        [
            .. Rules
                .Where(rule => "property".Equals(rule["use"]!.Text, StringComparison.OrdinalIgnoreCase))
                .Select(rule => rule["options"]?["name"]?.Text)
                .OfType<string>()
                .Distinct(),
        ];

    /// <summary>The full path of the rules' baseline.</summary>
    public string? Baseline =>
        Setting("baseline")?.Text is { } path
            ? files.Root.Absolute(files.Root.ResolveFolder(WorkspacePath.Root, path))
            : null;

    public ConfigNode? Releases => _tree?["releases"];

    public ConfigNode? Coverage => _tree?["coverage"];

    public ConfigNode? Selectors => Setting("selectors");

    public long CacheMaxSize => Units.Bytes(_tree?["cache"]?["maxSize"]?.Text ?? "10GB")!.Value;

    public RemoteSettings? Remote { get; init; }

    /// <summary>Each declaration under <c>projects</c>, with its layers merged.</summary>
    public IReadOnlyList<MapEntry> Projects => field ??= [.. _tree?["projects"]?.Entries ?? []];

    /// <summary>What the layers say about one project.</summary>
    /// <param name="declaredAs">Its key under <c>projects</c>, if it has one.</param>
    /// <param name="ownFile">Its <c>pando.project</c> file, if it has one.</param>
    public ProjectSettings For(string? declaredAs, ConfigNode? ownFile)
    {
        var (own, tasks, checks) = (default(ConfigNode), new List<TaskLayer>(), new List<TaskLayer>());
        void Add(ConfigNode? layer)
        {
            own = ConfigNode.Merge(own, layer);
            if (layer?["tasks"] is { } defined)
                tasks.Add(new(defined, IsOwn: true));
            if (layer?["checks"] is { } checking)
                checks.Add(new(checking, IsOwn: true));
        }

        foreach (var layer in layers)
        {
            // The flags are always the last layer, so there is an overlay to come before.
            if (layer.IsOverlay && ownFile is not null)
                Add(Interlocked.Exchange(ref ownFile, null));
            if (layer.Tasks.ByName.Count > 0)
                tasks.Add(layer.Tasks);
            if (layer.Checks.ByName.Count > 0)
                checks.Add(layer.Checks);
            Add(declaredAs is null ? null : layer.Tree["projects"]?[declaredAs]);
        }

        return new(own, tasks, checks);
    }

    private ConfigNode? Setting(string name) => _tree?["settings"]?[name];
}
