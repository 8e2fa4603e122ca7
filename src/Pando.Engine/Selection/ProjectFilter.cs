using Pando.Engine.Changes;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Selection;

/// <summary>Applies the selection flags to a workspace.</summary>
internal sealed class ProjectFilter(Workspace workspace, Func<ChangeImpact> impact)
{
    /// <summary>Whether the projects that a narrowed checkout leaves out may be selected.</summary>
    public bool KeepsAbsent { get; init; }

    private WorkspaceRoot Root => workspace.Checkout.Root;

    /// <summary>The projects that every flag keeps, by name. The partition is left to the caller, who knows which of them have work.</summary>
    /// <exception cref="UsageException">A name, kind, path or solution is unknown.</exception>
    public List<Project> Select(SelectionCriteria criteria)
    {
        var projects = workspace.Projects.ToList();
        void Keep(IReadOnlyList<string> values, Func<string, IEnumerable<Project>> matches, bool wanted = true)
        {
            var matched = values.SelectMany(matches).ToHashSet();
            projects.RemoveAll(project => values.Count > 0 && matched.Contains(project) != wanted);
        }

        IEnumerable<Project> Along(string name, Func<Project, List<Project>> edges) =>
            Graphs.Reachable(Matching(name).SelectMany(edges), project => criteria.Recursive ? edges(project) : []);

        Keep(criteria.Projects, Matching);
        Keep(criteria.Selectors, workspace.Selectors.Called);
        Keep(criteria.Excluded, Matching, wanted: false);
        Keep(criteria.Tags, Tagged);
        Keep(criteria.ExcludedTags, Tagged, wanted: false);
        Keep(criteria.Kinds, OfKind);
        Keep(criteria.Solutions, InSolution);
        Keep(criteria.Paths, Under);
        Keep(criteria.Dependencies, name => Along(name, project => project.Dependents));
        Keep(criteria.Dependents, name => Along(name, project => project.Dependencies));
        projects.RemoveAll(project => criteria.OnlyRoots && !project.IsRoot);
        if (!KeepsAbsent && projects.Exists(project => project.IsAbsent))
            LeaveOutAbsent(projects, criteria);

        if (criteria.ByStatus)
        {
            var (statuses, least) = (impact(), criteria.Modified ? ProjectStatus.Modified : ProjectStatus.Affected);
            projects.RemoveAll(project => statuses.StatusOf(project) < least);
        }

        return projects;
    }

    /// <summary>The projects that a name, a glob over names, or a path stands for.</summary>
    /// <exception cref="UsageException">There are none.</exception>
    public IReadOnlyList<Project> Matching(string text) =>
        workspace.Matching(text) is [_, ..] matched ? matched : throw new UsageException(workspace.Unknown(text));

    /// <summary>For commands that run things: narrows a selection to the default selector, unless a flag says where to start.</summary>
    public List<Project> ByDefault(List<Project> selected, SelectionCriteria criteria) =>
        workspace.Settings.DefaultSelector is { } selector
        && criteria is { All: false, Projects: [], Selectors: [], Paths: [], Solutions: [] }
            ? selected.FindAll(workspace.Selectors.Of(selector).Contains)
            : selected;

    /// <summary>An absent project's edges are unknown, so nobody can say that it is not affected.</summary>
    private void LeaveOutAbsent(List<Project> projects, SelectionCriteria criteria)
    {
        const int MostNamed = 5;
        if (
            criteria
                .Projects.Select(workspace.Named)
                .FirstOrDefault(named => named.Count > 0 && named.All(project => project.IsAbsent))
            is [var asked, ..]
        )
        {
            throw new UsageException(AbsentProjects.Advice(asked.Name));
        }

        var absent = projects.FindAll(project => project.IsAbsent);
        projects.RemoveAll(project => project.IsAbsent);
        foreach (
            var changed in criteria.ByStatus
                ? absent.FindAll(project => impact().StatusOf(project) == ProjectStatus.Modified)
                : []
        )
        {
            workspace.Checkout.Notices.Warn(
                $"{changed} is modified, and is left out. {AbsentProjects.Advice(changed.Name)}"
            );
        }
        workspace.Checkout.Notices.Progress(
            $"absent from this narrowed checkout, and left out{(criteria.ByStatus ? " whether affected or not" : "")}: "
                + Phrases.Few(absent.ConvertAll(project => project.Name), MostNamed)
        );
    }

    private IEnumerable<Project> Tagged(string tag) => workspace.Projects.Where(project => project.Tags.Contains(tag));

    private IEnumerable<Project> OfKind(string kind) =>
        ProjectKinds.All.Contains(kind, StringComparer.OrdinalIgnoreCase)
            ? workspace.Projects.Where(project => project.Kind.Equals(kind, StringComparison.OrdinalIgnoreCase))
            : throw new UsageException(
                $"there is no kind '{kind}'. The kinds are {string.Join(", ", ProjectKinds.All)}."
            );

    private IEnumerable<Project> Under(string written)
    {
        var path = Root.Resolve(
            written.Split('/', '\\')[0] is "." or ".."
                ? Root.Relative(Environment.CurrentDirectory)
                : WorkspacePath.Root,
            written
        );
        var absolute = Root.Absolute(path);
        return Root.GetStamp(path).Exists || workspace.Checkout.Sparse.Lacks(path)
            ? workspace.Projects.Where(project =>
                path.Holds(project.Place)
                || Root.Folder.StartsWith(
                    Path.TrimEndingDirectorySeparator(absolute) + Path.DirectorySeparatorChar,
                    StringComparison.Ordinal
                )
            )
            : throw new UsageException(
                $"--path {written} means {absolute}, which does not exist. A path starts at the workspace, or at the current folder after ./ or ../"
            );
    }

    private IEnumerable<Project> InSolution(string file)
    {
        var manifests = workspace
            .Ecosystems.SelectMany(ecosystem => ecosystem.ReadSolution(Disk.RealPath(file)))
            .Select(path => Root.Relative(path).Value)
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        return workspace.Projects.Where(project =>
            project.Manifest is { } manifest && manifests.Contains(manifest.Value)
        );
    }
}
