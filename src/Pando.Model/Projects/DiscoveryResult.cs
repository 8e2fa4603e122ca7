using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <param name="Manifests">The manifests to look at.</param>
/// <param name="Dormant">Manifests among fixtures and templates. One is a project only if another refers to it.</param>
/// <param name="Declared">Those of <paramref name="Manifests"/> that the config names, which are projects whatever else says.</param>
internal sealed record DiscoveryRequest(
    IReadOnlyList<WorkspacePath> Manifests,
    IReadOnlySet<WorkspacePath> Dormant,
    IReadOnlySet<WorkspacePath> Declared
);

internal sealed record DiscoveryResult(IReadOnlyList<DiscoveredProject> Projects)
{
    public IReadOnlyList<SkippedManifest> Skipped { get; init; } = [];

    /// <summary>Why none of them can be read, where that ends the command unless there are other projects.</summary>
    public string? Failure { get; init; }

    /// <summary>The scripts of manifests that group others, with what each manifest reaches.</summary>
    public IReadOnlyList<(TaskDefinition Task, Lazy<ExternalInputs> Reach)> WorkspaceTasks { get; init; } = [];
}

internal sealed record SkippedManifest(WorkspacePath Manifest, string Reason);
