using Pando.Config;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Tasks;

namespace Pando.Ecosystems;

/// <summary>One kind of project. It says which projects there are, with their edges and packages, their outside inputs and their built-in tasks.</summary>
internal interface IEcosystem : IDisposable
{
    string Kind { get; }

    ManifestSyntax Syntax { get; }

    bool IsManifest(ReadOnlySpan<char> fileName);

    /// <summary>False for a manifest that only groups others.</summary>
    bool IsProject(WorkspacePath manifest);

    DiscoveryResult Discover(DiscoveryRequest search);

    /// <summary>Fetches the packages of projects, before a run. Returns whether the projects must be read again.</summary>
    /// <param name="manifests">The projects.</param>
    /// <param name="keepsLockfiles">Whether to fail where a tracked lockfile is out of date, and not to rewrite it.</param>
    bool Restore(IReadOnlySet<WorkspacePath> manifests, bool keepsLockfiles) => false;

    /// <summary>The package that a manifest with this content is, where projects depend on each other by name.</summary>
    PackageReference? PackageIn(Func<byte[]?> manifest);
}

/// <summary>What every ecosystem is given.</summary>
/// <param name="Checkout">The files.</param>
/// <param name="Settings">The configuration.</param>
/// <param name="Variables">Variables that every task gets.</param>
/// <param name="Tools">The programs that tasks name.</param>
internal sealed record EcosystemContext(Checkout Checkout, Settings Settings, IReadOnlyDictionary<string, string> Variables, ProgramResolver Tools)
{
    /// <summary>Null outside <c>watch</c>.</summary>
    public DotNet.WorkerPool? WorkerPool { get; init; }

    /// <summary>The full paths of the solutions that the command line names.</summary>
    public IReadOnlyList<string> Solutions { get; init; } = [];
}

/// <param name="Manifests">The manifests to look at.</param>
/// <param name="Dormant">Manifests among fixtures and templates. One is a project only if another refers to it.</param>
/// <param name="Declared">Those of <paramref name="Manifests"/> that the config names, which are projects whatever else says.</param>
internal sealed record DiscoveryRequest(IReadOnlyList<WorkspacePath> Manifests, IReadOnlySet<WorkspacePath> Dormant, IReadOnlySet<WorkspacePath> Declared);

internal sealed record DiscoveryResult(IReadOnlyList<DiscoveredProject> Projects)
{
    public IReadOnlyList<SkippedManifest> Skipped { get; init; } = [];

    /// <summary>Why none of them can be read, where that ends the command unless there are other projects.</summary>
    public string? Failure { get; init; }

    /// <summary>The scripts of manifests that group others, with what each manifest reaches.</summary>
    public IReadOnlyList<(TaskDefinition Task, Lazy<ExternalInputs> Reach)> WorkspaceTasks { get; init; } = [];
}

internal sealed record SkippedManifest(WorkspacePath Manifest, string Reason);
