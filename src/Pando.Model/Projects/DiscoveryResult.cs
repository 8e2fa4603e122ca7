using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>What an ecosystem found in the manifests of a <see cref="DiscoveryRequest"/>.</summary>
internal sealed record DiscoveryResult(IReadOnlyList<DiscoveredProject> Projects)
{
    public IReadOnlyList<SkippedManifest> SkippedManifests { get; init; } = [];

    /// <summary>Why no manifest could be read. It ends the command, unless the workspace has other projects.</summary>
    public string? Failure { get; init; }

    /// <summary>
    /// The scripts of manifests that only group other projects, such as a root <c>package.json</c>. They become tasks
    /// of the workspace.
    /// </summary>
    public IReadOnlyList<WorkspaceScript> WorkspaceTasks { get; init; } = [];
}

/// <summary>A manifest that did not become a project, and the reason.</summary>
internal sealed record SkippedManifest(WorkspacePath Manifest, string Reason);
