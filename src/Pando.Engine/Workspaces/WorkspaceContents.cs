using Pando.Model.Projects;

namespace Pando.Engine.Workspaces;

/// <summary>What <see cref="ProjectDiscovery"/> found.</summary>
/// <param name="Projects">The projects, sorted by name. They have no edges yet.</param>
/// <param name="SkippedManifests">The manifests that did not become projects, each with the reason.</param>
/// <param name="Scripts">The built-in tasks of the workspace itself.</param>
internal sealed record WorkspaceContents(
    List<Project> Projects,
    List<SkippedManifest> SkippedManifests,
    List<WorkspaceScript> Scripts
);
