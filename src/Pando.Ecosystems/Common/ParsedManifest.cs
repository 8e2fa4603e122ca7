using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Common;

/// <summary>What a manifest says, whether or not it turns out to be a project.</summary>
/// <param name="Project">The project that it would be. Its references may be missing, or may not be projects.</param>
/// <param name="SkipReason">Why it is not a project, or null. It is ignored if the config declares the project.</param>
/// <param name="IsGroup">Whether it only groups other manifests, as the root of a workspace does.</param>
internal sealed record ParsedManifest(DiscoveredProject Project, string? SkipReason = null, bool IsGroup = false)
{
    public WorkspacePath Manifest => Project.Manifest!.Value;

    /// <summary>
    /// The manifests of all the members of the Cargo, Go or uv workspace that it belongs to. A member is a project even
    /// in a folder of test fixtures or templates, which pando does not otherwise search.
    /// </summary>
    public IReadOnlyCollection<WorkspacePath> WorkspaceMembers { get; init; } = [];
}
