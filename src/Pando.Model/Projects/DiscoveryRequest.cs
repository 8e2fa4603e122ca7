using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>The manifests that an ecosystem is asked to read.</summary>
/// <param name="Manifests">The manifests that may be projects.</param>
/// <param name="Dormant">Manifests among fixtures and templates. One is a project only if another refers to it.</param>
/// <param name="Declared">Those of <paramref name="Manifests"/> that the config names, and so are projects.</param>
internal sealed record DiscoveryRequest(
    IReadOnlyList<WorkspacePath> Manifests,
    IReadOnlySet<WorkspacePath> Dormant,
    IReadOnlySet<WorkspacePath> Declared
);
