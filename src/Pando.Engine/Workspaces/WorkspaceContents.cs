using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;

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

/// <summary>A script of a manifest that only groups projects. It becomes a <c>//:</c> task.</summary>
/// <param name="Task">The script as a task.</param>
/// <param name="ManifestInputs">The files that its manifest refers to.</param>
internal sealed record WorkspaceScript(TaskDefinition Task, Lazy<ExternalInputs> ManifestInputs);
