using Pando.Model.Configuration;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>A node of the workspace's graph: what its manifest says, with what the config adds.</summary>
internal sealed class Project(string name, DiscoveredProject found, ProjectSettings settings)
{
    public string Name => name;

    /// <summary>The name that it would have, if another project did not want it too.</summary>
    public string? ClashingName { get; init; }

    public DiscoveredProject Discovered => found;

    /// <summary>What the config says about it.</summary>
    public ProjectSettings Settings => settings;

    public string Kind => found.Kind;

    public WorkspacePath Folder => found.Folder;

    public WorkspacePath? Manifest => found.Manifest;

    /// <summary>Its manifest, or its folder if it has none.</summary>
    public WorkspacePath Place => Manifest ?? Folder;

    /// <summary>The stand-in that owns the <c>//:</c> tasks. It is not among the workspace's projects.</summary>
    public bool IsWorkspace => name == TaskId.Workspace;

    public bool IsAbsent => found.IsAbsent;

    public string? Description => settings.Description ?? found.Description;

    public IReadOnlyList<string> Tags => field ??= [.. found.Tags.Concat(settings.Tags).Distinct()];

    /// <summary>Direct ones, by name.</summary>
    public List<Project> Dependencies { get; } = [];

    /// <summary>Those that its tasks can wait for: all, but for the edges of a circle that its toolchain allows.</summary>
    public List<Project> Prerequisites
    {
        get => field ?? Dependencies;
        set;
    }

    /// <summary>The dependencies that are built after it, to break a cycle. Its tests still wait for them.</summary>
    public IReadOnlyList<Project> BuiltLater { get; set; } = [];

    /// <summary>All, but for those that only its tests need and that can make no circle.</summary>
    public List<Project> FirmDependencies =>
        found.DevReferences.Count == 0
            ? Dependencies
            : Dependencies.FindAll(other =>
                other.Manifest is not { } manifest || !found.DevReferences.Contains(manifest)
            );

    public List<Project> Dependents { get; } = [];

    public bool IsRoot => Dependents.Count == 0;

    public static int ByName(Project a, Project b) => string.CompareOrdinal(a.Name, b.Name);

    public override string ToString() => name;
}
