using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Common;

/// <summary>What a manifest says, whether or not it turns out to be a project.</summary>
/// <param name="Project">The project that it would be. Its references may be missing, or may not be projects.</param>
/// <param name="SkipReason">Why it is not a project, unless the config declares it as one.</param>
/// <param name="IsGroup">Whether it only groups other manifests, as the root of a workspace does.</param>
internal sealed record ParsedManifest(DiscoveredProject Project, string? SkipReason = null, bool IsGroup = false)
{
    public WorkspacePath Manifest => Project.Manifest!.Value;

    /// <summary>
    /// All the members of its toolchain's workspace. A member is a project even if it lies among fixtures or templates.
    /// </summary>
    public IReadOnlyCollection<WorkspacePath> WorkspaceMembers { get; init; } = [];
}
