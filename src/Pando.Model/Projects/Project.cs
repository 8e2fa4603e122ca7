using Pando.Model.Configuration;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>A node of the workspace's graph: what its manifest says, with what the config adds.</summary>
internal sealed class Project(string name, DiscoveredProject discovered, ProjectSettings settings)
{
    /// <summary>Its name, which is unique in the workspace.</summary>
    public string Name => name;

    /// <summary>
    /// If several projects wanted the same name, this is that name, and <see cref="Name"/> is a unique one. Otherwise
    /// null.
    /// </summary>
    public string? ClashingName { get; init; }

    /// <summary>What its manifest says about it.</summary>
    public DiscoveredProject Discovered => discovered;

    /// <summary>What the config says about it.</summary>
    public ProjectSettings Settings => settings;

    public string Kind => discovered.Kind;

    public WorkspacePath Folder => discovered.Folder;

    public WorkspacePath? Manifest => discovered.Manifest;

    public WorkspacePath ManifestOrFolder => Manifest ?? Folder;

    /// <summary>
    /// Whether it is the placeholder that owns the workspace's own tasks, such as <c>//:lint</c>. That placeholder is
    /// not among the workspace's projects.
    /// </summary>
    public bool IsWorkspace => name == TaskId.WorkspaceName;

    /// <summary>Whether a sparse checkout leaves it out.</summary>
    public bool IsAbsent => discovered.IsAbsent;

    public string? Description => settings.Description ?? discovered.Description;

    public IReadOnlyList<string> Tags => field ??= [.. discovered.Tags.Concat(settings.Tags).Distinct()];

    /// <summary>Its direct dependencies, sorted by name.</summary>
    public List<Project> Dependencies { get; } = [];

    /// <summary>
    /// The dependencies that its tasks wait for. That is all of them, unless the engine has removed some, such as the
    /// edges of a cycle that the toolchain allows.
    /// </summary>
    public List<Project> Prerequisites
    {
        get => field ?? Dependencies;
        set;
    }

    /// <summary>The dependencies that are built after it, to break a cycle. Its tests still wait for them.</summary>
    public IReadOnlyList<Project> DeferredDependencies { get; set; } = [];

    /// <summary>Its dependencies, without those that only its tests need. Only these can make a cycle.</summary>
    public List<Project> NonDevDependencies =>
        discovered.DevReferences.Count == 0 ? Dependencies : Dependencies.FindAll(other => !IsDevDependency(other));

    /// <summary>The projects that depend on it directly.</summary>
    public List<Project> Dependents { get; } = [];

    /// <summary>Whether it is a root of the graph: no project depends on it.</summary>
    public bool IsRoot => Dependents.Count == 0;

    public static int CompareByName(Project left, Project right) => string.CompareOrdinal(left.Name, right.Name);

    public override string ToString() => name;

    private bool IsDevDependency(Project dependency) =>
        dependency.Manifest is { } manifest && discovered.DevReferences.Contains(manifest);
}
