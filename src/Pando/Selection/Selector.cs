using Pando.Changes;
using Pando.Ecosystems;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Workspaces;

namespace Pando.Selection;

/// <summary>Applies the selection flags to a workspace.</summary>
internal sealed class Selector(Workspace workspace, Func<Impact> impact)
{
    private WorkspaceRoot Root => workspace.Checkout.Root;

    /// <summary>The projects that every flag keeps, by name. The partition is left to the caller, who knows which of them have work.</summary>
    /// <exception cref="UsageException">A name, kind, path or solution is unknown.</exception>
    public List<Project> Select(Criteria criteria)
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
        Keep(criteria.Excluded, Matching, wanted: false);
        Keep(criteria.Tags, Tagged);
        Keep(criteria.ExcludedTags, Tagged, wanted: false);
        Keep(criteria.Kinds, OfKind);
        Keep(criteria.Solutions, InSolution);
        Keep(criteria.Paths, Under);
        Keep(criteria.Dependencies, name => Along(name, project => project.Dependents));
        Keep(criteria.Dependents, name => Along(name, project => project.Dependencies));
        projects.RemoveAll(project => criteria.OnlyRoots && !project.IsRoot);
        if (criteria.ByStatus)
        {
            var (statuses, least) = (impact(), criteria.Modified ? ProjectStatus.Modified : ProjectStatus.Affected);
            projects.RemoveAll(project => statuses.StatusOf(project) < least);
        }

        return projects;
    }

    /// <summary>The projects that a name, a glob over names, or a path stands for.</summary>
    /// <exception cref="UsageException">There are none.</exception>
    public IReadOnlyList<Project> Matching(string text)
    {
        if (workspace.Named(text) is [_, ..] named)
            return named;
        var patterns = Wildcard.ExpandBraces(text).ToList();
        var matched = workspace.Projects.Where(project => patterns.Exists(pattern =>
            Wildcard.Matches(pattern, project.Name) || (project.ClashingName is { } other && Wildcard.Matches(pattern, other)))).ToList();
        return matched.Count > 0 ? matched : throw new UsageException(workspace.Unknown(text));
    }

    private IEnumerable<Project> Tagged(string tag) => workspace.Projects.Where(project => project.Tags.Contains(tag));

    private IEnumerable<Project> OfKind(string kind) => Catalogue.Kinds.Contains(kind, StringComparer.OrdinalIgnoreCase)
        ? workspace.Projects.Where(project => project.Kind.Equals(kind, StringComparison.OrdinalIgnoreCase))
        : throw new UsageException($"there is no kind '{kind}'. The kinds are {string.Join(", ", Catalogue.Kinds)}.");

    private IEnumerable<Project> Under(string written)
    {
        var path = Root.Resolve(written.Split('/', '\\')[0] is "." or ".." ? Root.Relative(Environment.CurrentDirectory) : WorkspacePath.Root, written);
        var absolute = Root.Absolute(path);
        return Path.Exists(absolute)
            ? workspace.Projects.Where(project => path.Holds(project.Manifest ?? project.Folder) || Root.Folder.StartsWith(Path.TrimEndingDirectorySeparator(absolute) + Path.DirectorySeparatorChar, StringComparison.Ordinal))
            : throw new UsageException($"--path {written} means {absolute}, which does not exist. A path starts at the workspace, or at the current folder after ./ or ../");
    }

    private IEnumerable<Project> InSolution(string file)
    {
        var manifests = Solutions.ProjectsIn(Disk.RealPath(file)).Select(path => Root.Relative(path).Value).ToHashSet(StringComparer.OrdinalIgnoreCase);
        return workspace.Projects.Where(project => project.Manifest is { } manifest && manifests.Contains(manifest.Value));
    }
}
