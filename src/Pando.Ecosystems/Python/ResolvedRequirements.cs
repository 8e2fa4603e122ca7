using Pando.Ecosystems.Common;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Python;

/// <summary>Says for each requirement of a project whether it comes from a path in the repository, and which.</summary>
internal sealed class ResolvedRequirements
{
    private readonly FileFinder _files;
    private readonly PyProject _project;

    /// <summary>
    /// The local paths of each requirement. A package from an index such as PyPI has none. There may be several, each
    /// for other platforms or Python versions.
    /// </summary>
    private readonly Dictionary<string, List<WorkspacePath>> _pathsByName = [];

    private ResolvedRequirements(FileFinder files, PyProject project)
    {
        _files = files;
        _project = project;
    }

    /// <summary>The normalized names of all its requirements, those for building it included.</summary>
    public IEnumerable<string> Names => _pathsByName.Keys;

    /// <summary>
    /// Looks for each requirement's path in the requirement itself, in <c>tool.uv.sources</c>, and among the members of
    /// the workspace.
    /// </summary>
    /// <param name="files">The workspace's files.</param>
    /// <param name="project">The project.</param>
    /// <param name="workspace">The root of its uv workspace, if it is in one.</param>
    /// <param name="findMembers">
    /// Takes a normalized name, and gives the manifests of the workspace's members of that name.
    /// </param>
    public static ResolvedRequirements Resolve(
        FileFinder files,
        PyProject project,
        PyProject? workspace,
        Func<string, IEnumerable<WorkspacePath>> findMembers
    )
    {
        var resolved = new ResolvedRequirements(files, project);
        var requirements = project.Dependencies.Requirements.Concat(project.Dependencies.BuildRequirements);
        foreach (var name in requirements.Select(requirement => requirement.Name).Distinct())
            resolved._pathsByName[name] = resolved.FindPaths(name, workspace, findMembers);

        return resolved;
    }

    /// <summary>
    /// A reference for each path that is a folder. The <c>pyproject.toml</c> that it leads to may not exist, as in a
    /// package that has only a <c>setup.py</c>.
    /// </summary>
    public List<PathReference> FindReferences()
    {
        var references = new List<PathReference>();
        foreach (var (name, paths) in _pathsByName)
        {
            var manifests = paths.Where(path => !_files.IsFile(path)).Select(_files.GetManifest);
            foreach (var manifest in manifests.Where(manifest => manifest != _project.Path))
                references.Add(new PathReference(name, manifest));
        }

        return references;
    }

    /// <summary>The paths that are files, such as wheels.</summary>
    public IEnumerable<WorkspacePath> FindArchives() =>
        _pathsByName.Values.SelectMany(paths => paths).Where(_files.IsFile);

    public List<PackageReference> FindExternalPackages() =>
        _project
            .Dependencies.Requirements.Where(requirement => _pathsByName[requirement.Name].Count == 0)
            .Select(requirement => new PackageReference(requirement.Name, requirement.Range))
            .Distinct()
            .ToList();

    private List<WorkspacePath> FindPaths(
        string name,
        PyProject? workspace,
        Func<string, IEnumerable<WorkspacePath>> findMembers
    )
    {
        var paths = new List<WorkspacePath>();
        foreach (var requirement in _project.Dependencies.Requirements)
        {
            if (requirement.Name == name && requirement.Path is not null)
                paths.Add(_files.Root.Resolve(_project.Folder, requirement.Path));
        }

        // The project's own tool.uv.sources take precedence over its workspace's.
        var sourcesOwner = workspace is null || _project.GetUvSources(name).Count > 0 ? _project : workspace;
        var sources = sourcesOwner.GetUvSources(name);
        foreach (var path in sources.Select(source => source["path"]?.Text).OfType<string>())
            paths.Add(_files.Root.Resolve(sourcesOwner.Folder, path));

        var mayBeMember = sources.Count == 0 || sources.Exists(source => source["workspace"]?.Boolean == true);
        if (workspace is not null && mayBeMember)
            paths.AddRange(findMembers(name).Select(member => member.Parent));

        // An extra may require the project itself, to bring in its other extras.
        if (name == Requirement.NormalizeName(_project.Name ?? ""))
            paths.Add(_project.Folder);

        return [.. paths.Distinct()];
    }
}
