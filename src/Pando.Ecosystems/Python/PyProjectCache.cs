using Pando.Ecosystems.Common;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Python;

/// <summary>Reads each <c>pyproject.toml</c> once, and finds the members of each uv workspace once.</summary>
internal sealed class PyProjectCache(WorkspaceRoot root)
{
    private readonly Dictionary<WorkspacePath, PyProject?> _manifests = [];
    private readonly Dictionary<PyProject, ILookup<string, WorkspacePath>> _members = [];

    /// <summary>Returns null if there is no such file.</summary>
    public PyProject? Read(WorkspacePath manifest)
    {
        if (!_manifests.TryGetValue(manifest, out var project))
        {
            project = TomlFile.Read(root, manifest) is { } file ? new PyProject(root, manifest, file) : null;
            _manifests[manifest] = project;
        }

        return project;
    }

    /// <summary>Returns only what has been read already, so running tasks may call it from their threads.</summary>
    public PyProject? FindLoaded(WorkspacePath manifest) => _manifests.GetValueOrDefault(manifest);

    /// <summary>The manifests of a uv workspace's members, by their normalized names.</summary>
    public ILookup<string, WorkspacePath> GetMembers(PyProject workspace, DiscoveryRequest search)
    {
        if (!_members.TryGetValue(workspace, out var members))
        {
            var candidates = search.Manifests.Concat(search.FixtureManifests).Append(workspace.Path).Distinct();
            members = candidates
                .Where(workspace.HasMember)
                .ToLookup(member => Requirement.NormalizeName(Read(member)?.Name ?? ""));
            _members[workspace] = members;
        }

        return members;
    }
}
