using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>The manifests, such as <c>package.json</c> files, that an ecosystem is asked to read.</summary>
/// <param name="Manifests">The manifests that may be projects.</param>
/// <param name="FixtureManifests">
/// Manifests in folders of test data or templates, such as <c>fixtures</c>. One of these is a project only if another
/// manifest refers to it.
/// </param>
/// <param name="DeclaredManifests">
/// Those of <paramref name="Manifests"/> that the config names, and so are projects.
/// </param>
internal sealed record DiscoveryRequest(
    IReadOnlyList<WorkspacePath> Manifests,
    IReadOnlySet<WorkspacePath> FixtureManifests,
    IReadOnlySet<WorkspacePath> DeclaredManifests
);
