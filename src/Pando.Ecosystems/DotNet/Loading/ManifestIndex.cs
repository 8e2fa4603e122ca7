using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>
/// Finds the workspace's project files by path, in any letter case. A reference in the wrong case works on Windows
/// and macOS, so it must mean the same project everywhere.
/// </summary>
internal sealed class ManifestIndex(WorkspaceRoot root, DiscoveryRequest request)
{
    private readonly ILookup<string, WorkspacePath> _manifests = request
        .Manifests.Concat(request.FixtureManifests)
        .ToLookup(manifest => manifest.Value, StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// Whether the workspace has this project file, in a letter case that the disk takes for the same.
    /// </summary>
    public bool Contains(WorkspacePath manifest) => _manifests[manifest.Value].Contains(manifest);

    public bool ContainsInAnyCase(string fullPath) => _manifests.Contains(root.ToRelative(fullPath).Value);

    /// <summary>The project file that a path means. An exact match wins, and an unknown path stays as it is.</summary>
    public WorkspacePath Resolve(string fullPath)
    {
        var path = root.ToRelative(fullPath);
        var matches = _manifests[path.Value];
        var hasExactMatch = matches.Any(match => match.Value == path.Value);
        return hasExactMatch ? path : matches.FirstOrDefault(path);
    }
}
