using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Model.Projects;

internal sealed record PackageReference(string Name, string? Version)
{
    /// <summary>The version that the root of its workspace puts in place of the one that is asked for.</summary>
    public string? Override { get; init; }

    /// <summary>Whether the version only says what the project can work beside, and installs nothing.</summary>
    public bool IsPeer { get; init; }
}

/// <summary>A reference by path, and the name that it expects to find there, if it gives one.</summary>
internal sealed record PathReference(string? Name, WorkspacePath Manifest)
{
    /// <summary>The word that declares it, where that is not the name.</summary>
    public string? Alias { get; init; }

    /// <summary>Whether it asks for a member of the workspace by name, and there is none.</summary>
    public bool IsUnmet { get; init; }
}

/// <summary>A dependency that a project's code has no use for, or why that cannot be told.</summary>
internal sealed record UnusedReference(WorkspacePath? Manifest, string Reason);

/// <summary>How much a build needs a reference, from most to least.</summary>
internal enum ReferenceKind
{
    Required,
    Peer,
    Development,
}

/// <summary>A project as its manifest describes it.</summary>
internal sealed record DiscoveredProject(string Kind, string Name, WorkspacePath Folder, WorkspacePath? Manifest)
{
    public string? Description { get; init; }

    public IReadOnlyList<string> Tags { get; init; } = [];

    /// <summary>The manifests of the projects that it depends on.</summary>
    public IReadOnlyList<WorkspacePath> References { get; init; } = [];

    /// <summary>Those of them that only its tests need, where a circle through them is no circle at all.</summary>
    public IReadOnlyList<WorkspacePath> DevReferences { get; init; } = [];

    /// <summary>Those of them that a build may go ahead of, where they would close a cycle.</summary>
    public IReadOnlyDictionary<WorkspacePath, ReferenceKind> WeakReferences { get; init; } =
        System.Collections.ObjectModel.ReadOnlyDictionary<WorkspacePath, ReferenceKind>.Empty;

    /// <summary>Whether the package manager at the workspace's root does not know of it.</summary>
    public bool StandsAlone { get; init; }

    /// <summary>The manifests of the crates that its own build compiles, as maturin does. It depends on them, and waits for none of their tasks.</summary>
    public IReadOnlyList<WorkspacePath> EmbeddedProjects { get; init; } = [];

    /// <summary>Whether its toolchain can build projects that depend on each other in a circle.</summary>
    public bool MayCycle { get; init; }

    /// <summary>Its references by path, as written. One may lead to nothing.</summary>
    public IReadOnlyList<PathReference> PathReferences { get; init; } = [];

    public IReadOnlyList<PackageReference> Packages { get; init; } = [];

    /// <summary>The manifest's settings, once for each way in which it is built.</summary>
    public Func<IReadOnlyList<ConfigNode>> Properties { get; init; } = () => [];

    /// <summary>The files beside the manifest that may declare its dependencies and settings, the nearest first.</summary>
    public Func<IEnumerable<WorkspacePath>> Inherits { get; init; } = () => [];

    /// <summary>The name that a registry knows it by, where that is not its own.</summary>
    public string? PackageName { get; init; }

    /// <summary>Finds the references that its built code does not use, once it and its dependents are built. Null where pando cannot read that code.</summary>
    public Func<IEnumerable<UnusedReference>>? FindUnusedReferences { get; init; }

    /// <summary>Why the manifest cannot be read, if it cannot.</summary>
    public string? Problem { get; init; }

    /// <summary>Whether a narrowed checkout leaves it out. Little but its name and place may be known.</summary>
    public bool IsAbsent { get; init; }

    /// <summary>The files of other projects without which its toolchain refuses the workspace, though it never reads their code.</summary>
    public Func<IEnumerable<WorkspacePath>> Companions { get; init; } = () => [];

    /// <summary>Whether its tasks are unknown too, so that it fails any that is asked for.</summary>
    public bool HasUnknownTasks { get; init; }

    /// <summary>Folders that its tools fill. They hold no sources, even where git does not ignore them.</summary>
    public IReadOnlyList<WorkspacePath> ToolFolders { get; init; } = [];

    public Func<IEnumerable<TaskDefinition>> Tasks { get; init; } = () => [];

    /// <summary>The names of tasks that are only estimated, or may be missing, until its ecosystem has restored it.</summary>
    public IReadOnlyList<string> ProvisionalTasks { get; init; } = [];

    /// <summary>The name of the task that restores it first, whether any of its tasks is provisional or not.</summary>
    public string? RestoringTask { get; init; }

    /// <summary>Whether it has never been restored here, so that the config may name one of those that it seems to lack.</summary>
    public Func<bool> AwaitsRestore { get; init; } = () => false;

    /// <summary>What someone who asks for one of those should know, such as that it leaves some tests out.</summary>
    public Func<string, string?> WarningFor { get; init; } = _ => null;

    public Func<IEnumerable<CheckDefinition>> Checks { get; init; } = () => [];

    /// <summary>Says how its test action leaves coverage in a folder. Null where it cannot tell.</summary>
    public Func<TaskAction, string, CoverageSetup?> GetCoverageSetup { get; init; } = (_, _) => null;

    /// <summary>Whether it holds only the tests of other projects.</summary>
    public bool IsOnlyTests { get; init; }

    /// <summary>A task that it has without listing it. It is asked for only when the name means nothing else.</summary>
    public Func<string, TaskDefinition?> FindTask { get; init; } = _ => null;

    /// <summary>What a command of the user's own cannot share with other tasks, if it starts this program.</summary>
    public (string Program, IReadOnlyList<ResourceClaim> Claims)? ToolClaims { get; init; }

    public Func<ExternalInputs> ExternalInputs { get; init; } = () => Inputs.ExternalInputs.None;
}
