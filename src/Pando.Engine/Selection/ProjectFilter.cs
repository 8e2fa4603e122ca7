using Pando.Engine.Changes;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Selection;

/// <summary>Applies the selection flags to a workspace.</summary>
/// <param name="workspace">The projects to select from.</param>
/// <param name="getImpact">Finds what the changes affect. It is called only if a flag needs that.</param>
internal sealed class ProjectFilter(Workspace workspace, Func<ChangeImpact> getImpact)
{
    private const int MaxNamesInNotice = 5;

    /// <summary>Whether the projects that a sparse checkout leaves out may be selected.</summary>
    public bool KeepsAbsent { get; init; }

    private WorkspaceRoot Root => workspace.Checkout.Root;

    /// <summary>
    /// Finds the projects that pass every flag, sorted by name. The caller applies the partition, because only it knows
    /// which projects have work to do.
    /// </summary>
    /// <exception cref="UsageException">A name, kind, path or solution is unknown.</exception>
    public List<Project> Select(SelectionCriteria criteria)
    {
        var projects = workspace.Projects.ToList();
        KeepMatches(projects, criteria.Projects, GetMatching);
        KeepMatches(projects, criteria.Selectors, workspace.Selectors.ResolveNamed);
        RemoveMatches(projects, criteria.Excluded, GetMatching);
        KeepMatches(projects, criteria.Tags, FindByTag);
        RemoveMatches(projects, criteria.ExcludedTags, FindByTag);
        KeepMatches(projects, criteria.Kinds, FindByKind);
        KeepMatches(projects, criteria.Solutions, FindInSolution);
        KeepMatches(projects, criteria.Paths, FindUnderPath);

        // "--dependency X" keeps the projects that depend on X, which are X's dependents, and vice versa.
        KeepMatches(projects, criteria.Dependencies, name => FollowEdges(name, criteria, from => from.Dependents));
        KeepMatches(projects, criteria.Dependents, name => FollowEdges(name, criteria, from => from.Dependencies));

        if (criteria.OnlyRoots)
            projects.RemoveAll(project => !project.IsRoot);
        if (!KeepsAbsent && projects.Exists(project => project.IsAbsent))
            LeaveOutAbsent(projects, criteria);

        if (criteria.FiltersByStatus)
        {
            var impact = getImpact();
            var minimumStatus = criteria.Modified ? ProjectStatus.Modified : ProjectStatus.Affected;
            projects.RemoveAll(project => impact.GetStatus(project) < minimumStatus);
        }

        return projects;
    }

    /// <summary>Gets the projects that a name, a glob over names, or a path stands for.</summary>
    /// <exception cref="UsageException">There are none.</exception>
    public IReadOnlyList<Project> GetMatching(string text)
    {
        var projects = workspace.FindMatching(text);
        if (projects.Count == 0)
            throw new UsageException(workspace.DescribeUnknownProject(text));

        return projects;
    }

    /// <summary>
    /// Narrows a selection to the config's default selector, unless a flag says which projects to start from. Only the
    /// commands that run something do this.
    /// </summary>
    public List<Project> ApplyDefaultSelector(List<Project> selected, SelectionCriteria criteria)
    {
        var defaultSelector = workspace.Settings.DefaultSelector;
        var usesDefault = criteria is { All: false, Projects: [], Selectors: [], Paths: [], Solutions: [] };
        if (defaultSelector is null || !usesDefault)
            return selected;

        return selected.FindAll(workspace.Selectors.Resolve(defaultSelector).Contains);
    }

    /// <summary>Keeps the projects that match any value of a flag. A flag that is not given keeps them all.</summary>
    private static void KeepMatches(
        List<Project> projects,
        IReadOnlyList<string> flagValues,
        Func<string, IEnumerable<Project>> findMatches
    )
    {
        if (flagValues.Count == 0)
            return;

        var matches = flagValues.SelectMany(findMatches).ToHashSet();
        projects.RemoveAll(project => !matches.Contains(project));
    }

    private static void RemoveMatches(
        List<Project> projects,
        IReadOnlyList<string> flagValues,
        Func<string, IEnumerable<Project>> findMatches
    )
    {
        var matches = flagValues.SelectMany(findMatches).ToHashSet();
        projects.RemoveAll(matches.Contains);
    }

    /// <summary>Finds the named projects' neighbours, or with <c>--recursive</c> all that they lead to.</summary>
    private List<Project> FollowEdges(string name, SelectionCriteria criteria, Func<Project, List<Project>> getEdges)
    {
        var neighbours = GetMatching(name).SelectMany(getEdges);
        return Graphs.FindReachable(neighbours, project => criteria.Recursive ? getEdges(project) : []);
    }

    /// <summary>
    /// Removes the projects that a sparse checkout leaves out, and tells the user. Their dependencies are unknown, so
    /// any of them may be affected. Asking for one by name is an error.
    /// </summary>
    private void LeaveOutAbsent(List<Project> projects, SelectionCriteria criteria)
    {
        foreach (var named in criteria.Projects.Select(workspace.FindByNameOrPath))
        {
            if (named.Count > 0 && named.All(project => project.IsAbsent))
                throw new UsageException(AbsentProjects.DescribeAbsence(named[0].Name));
        }

        var absent = projects.FindAll(project => project.IsAbsent);
        projects.RemoveAll(project => project.IsAbsent);

        var notices = workspace.Checkout.Notices;
        if (criteria.FiltersByStatus)
        {
            foreach (
                var modified in absent.FindAll(project => getImpact().GetStatus(project) == ProjectStatus.Modified)
            )
            {
                notices.Warn(
                    $"{modified} is modified, and is left out. {AbsentProjects.DescribeAbsence(modified.Name)}"
                );
            }
        }

        var statusNote = criteria.FiltersByStatus ? " whether affected or not" : "";
        var names = Phrases.FormatList(absent.ConvertAll(project => project.Name), MaxNamesInNotice);
        notices.Progress($"absent from this narrowed checkout, and left out{statusNote}: {names}");
    }

    private IEnumerable<Project> FindByTag(string tag) =>
        workspace.Projects.Where(project => project.Tags.Contains(tag));

    private IEnumerable<Project> FindByKind(string kind)
    {
        if (!ProjectKinds.All.Contains(kind, StringComparer.OrdinalIgnoreCase))
        {
            throw new UsageException(
                $"there is no kind '{kind}'. The kinds are {string.Join(", ", ProjectKinds.All)}."
            );
        }

        return workspace.Projects.Where(project => project.Kind.Equals(kind, StringComparison.OrdinalIgnoreCase));
    }

    private IEnumerable<Project> FindUnderPath(string written)
    {
        var startsAtCurrentFolder = written.Split('/', '\\')[0] is "." or "..";
        var start = startsAtCurrentFolder ? Root.ToRelative(Disk.GetRealPath(".")) : WorkspacePath.Root;
        var path = Root.Resolve(start, written);
        var absolute = Root.ToAbsolute(path);
        if (!Root.GetStamp(path).Exists && !workspace.Checkout.Sparse.HasAbsentFiles(path))
        {
            throw new UsageException(
                $"--path {written} means {absolute}, which does not exist. "
                    + "A path starts at the workspace, or at the current folder after ./ or ../"
            );
        }

        var isAboveWorkspace = path.IsOutside && path.Name is "..";
        return workspace.Projects.Where(project => isAboveWorkspace || path.Contains(project.ManifestOrFolder));
    }

    private IEnumerable<Project> FindInSolution(string file)
    {
        var manifests = workspace
            .Ecosystems.SelectMany(ecosystem => ecosystem.ReadSolution(Disk.GetRealPath(file)))
            .Select(path => Root.ToRelative(path).Value)
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        return workspace.Projects.Where(project =>
            project.Manifest is { } manifest && manifests.Contains(manifest.Value)
        );
    }
}
