using Pando.Config;
using Pando.Config.Syntax;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Tasks;

namespace Pando.Ecosystems;

/// <summary>One kind of project. It says which projects there are, with their edges and packages, their outside inputs and their built-in tasks.</summary>
internal interface IEcosystem : IDisposable
{
    string Kind { get; }

    Dialect Dialect { get; }

    bool IsManifest(ReadOnlySpan<char> fileName);

    /// <summary>False for a manifest that only groups others.</summary>
    bool IsProject(WorkspacePath manifest);

    Findings Discover(Search search);

    /// <summary>The package that a manifest with this content is, where projects depend on each other by name.</summary>
    Package? PackageIn(Func<byte[]?> manifest);
}

/// <summary>What every ecosystem is given.</summary>
/// <param name="Checkout">The files.</param>
/// <param name="Settings">The configuration.</param>
/// <param name="Variables">Variables that every task gets.</param>
/// <param name="Tools">The programs that tasks name.</param>
internal sealed record EcosystemContext(Checkout Checkout, Settings Settings, IReadOnlyDictionary<string, string> Variables, Toolbox Tools)
{
    /// <summary>Null outside <c>watch</c>.</summary>
    public DotNet.Standby? Standby { get; init; }
}

/// <param name="Manifests">The manifests to look at.</param>
/// <param name="Dormant">Manifests among fixtures and templates. One is a project only if another refers to it.</param>
/// <param name="Declared">Those of <paramref name="Manifests"/> that the config names, which are projects whatever else says.</param>
internal sealed record Search(IReadOnlyList<WorkspacePath> Manifests, IReadOnlySet<WorkspacePath> Dormant, IReadOnlySet<WorkspacePath> Declared);

internal sealed record Findings(IReadOnlyList<FoundProject> Projects)
{
    public IReadOnlyList<PassedOver> PassedOver { get; init; } = [];

    /// <summary>Why none of them can be read, where that ends the command unless there are other projects.</summary>
    public string? Failure { get; init; }

    /// <summary>The scripts of manifests that group others, with what each manifest reaches.</summary>
    public IReadOnlyList<(TaskDefinition Task, Lazy<Reach> Reach)> WorkspaceTasks { get; init; } = [];
}

internal sealed record PassedOver(WorkspacePath Manifest, string Reason);

internal sealed record Package(string Name, string? Version)
{
    /// <summary>The version that the root of its workspace puts in place of the one that is asked for.</summary>
    public string? Override { get; init; }

    /// <summary>Whether the version only says what the project can work beside, and installs nothing.</summary>
    public bool IsPeer { get; init; }
}

/// <summary>A reference by path, and the name that it expects to find there, if it gives one.</summary>
internal sealed record Link(string? Name, WorkspacePath Manifest)
{
    /// <summary>The word that declares it, where that is not the name.</summary>
    public string? Alias { get; init; }

    /// <summary>Whether it asks for a member of the workspace by name, and there is none.</summary>
    public bool IsUnmet { get; init; }
}

/// <summary>A dependency that a project's code has no use for, or why that cannot be told.</summary>
internal sealed record Idle(WorkspacePath? Manifest, string Reason);

/// <summary>A project as its manifest describes it.</summary>
internal sealed record FoundProject(string Kind, string Name, WorkspacePath Folder, WorkspacePath? Manifest)
{
    public string? Description { get; init; }

    public IReadOnlyList<string> Tags { get; init; } = [];

    /// <summary>The manifests of the projects that it depends on.</summary>
    public IReadOnlyList<WorkspacePath> References { get; init; } = [];

    /// <summary>Those of them that only its tests need, where a circle through them is no circle at all.</summary>
    public IReadOnlyList<WorkspacePath> DevReferences { get; init; } = [];

    /// <summary>Whether its toolchain can build projects that depend on each other in a circle.</summary>
    public bool MayCycle { get; init; }

    /// <summary>Its references by path, as written. One may lead to nothing.</summary>
    public IReadOnlyList<Link> Links { get; init; } = [];

    public IReadOnlyList<Package> Packages { get; init; } = [];

    /// <summary>The manifest's settings, once for each way in which it is built.</summary>
    public Func<IReadOnlyList<ConfigNode>> Properties { get; init; } = () => [];

    /// <summary>The files beside the manifest that may declare its dependencies and settings, the nearest first.</summary>
    public Func<IEnumerable<WorkspacePath>> Inherits { get; init; } = () => [];

    /// <summary>The name that a registry knows it by, where that is not its own.</summary>
    public string? PackageName { get; init; }

    /// <summary>Finds the references that its built code does not use, once it and its dependents are built. Null where pando cannot read that code.</summary>
    public Func<IEnumerable<Idle>>? IdleReferences { get; init; }

    /// <summary>Why the manifest cannot be read, if it cannot.</summary>
    public string? Problem { get; init; }

    /// <summary>Whether a narrowed checkout leaves it out. Little but its name and place may be known.</summary>
    public bool IsAbsent { get; init; }

    /// <summary>The files of other projects without which its toolchain refuses the workspace, though it never reads their code.</summary>
    public Func<IEnumerable<WorkspacePath>> Companions { get; init; } = () => [];

    /// <summary>Whether its tasks are unknown too, so that it fails any that is asked for.</summary>
    public bool HasUnknownTasks { get; init; }

    /// <summary>Folders that its tools fill. They hold no sources, even where git does not ignore them.</summary>
    public IReadOnlyList<WorkspacePath> Scratch { get; init; } = [];

    public Func<IEnumerable<TaskDefinition>> Tasks { get; init; } = () => [];

    public Func<IEnumerable<CheckDefinition>> Checks { get; init; } = () => [];

    /// <summary>Says how its test action leaves coverage in a folder. Null where it cannot tell.</summary>
    public Func<TaskAction, string, Instrument?> Instrument { get; init; } = (_, _) => null;

    /// <summary>Whether it holds only the tests of other projects.</summary>
    public bool IsOnlyTests { get; init; }

    /// <summary>A task that it has without listing it. It is asked for only when the name means nothing else.</summary>
    public Func<string, TaskDefinition?> FindTask { get; init; } = _ => null;

    /// <summary>What a command of the user's own cannot share with other tasks, if it starts this program.</summary>
    public (string Program, IReadOnlyList<Claim> Claims)? ToolClaims { get; init; }

    public Func<Reach> Reach { get; init; } = () => Pando.Tasks.Reach.None;
}
