using Pando.Engine.Changes;
using Pando.Model.Projects;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Graph;

/// <summary>The part of the graph that is drawn, and what to show of each project. Every text format uses it.</summary>
/// <param name="projects">The projects to draw, sorted by name.</param>
/// <param name="impact">Which projects are modified or affected. Null if that is not to be shown.</param>
internal sealed class GraphView(IReadOnlyList<Project> projects, ChangeImpact? impact)
{
    private readonly HashSet<Project> _shown = [.. projects];

    public IReadOnlyList<Project> Projects => projects;

    public bool ShowsStatus => impact is not null;

    public bool ShowsTags { get; init; }

    /// <summary>Whether to show external packages too.</summary>
    public bool ShowsPackages { get; init; }

    /// <summary>Whether to show how the projects nest in their folders.</summary>
    public bool ByFolder { get; init; }

    public bool Contains(Project project) => _shown.Contains(project);

    /// <summary>The project's dependencies that are drawn too.</summary>
    public List<Project> GetEdges(Project project) => project.Dependencies.FindAll(_shown.Contains);

    public IEnumerable<string> GetPackages(Project project)
    {
        if (!ShowsPackages)
            return [];

        var packages = project.Discovered.Packages.Select(package => $"{package.Name} {package.Version}".TrimEnd());
        return packages.Order(StringComparer.Ordinal);
    }

    public IEnumerable<string> GetAllPackages() => projects.SelectMany(GetPackages).Distinct();

    public ProjectStatus GetStatus(Project project) => impact?.GetStatus(project) ?? ProjectStatus.Unaffected;

    /// <summary>The mark of the project's status after a space, or nothing.</summary>
    public string FormatStatus(Project project, Palette colours) =>
        ShowsStatus ? " " + colours.Mark(GetStatus(project)) : "";

    /// <summary>The project's tags after a space, or nothing.</summary>
    public string FormatTags(Project project) =>
        ShowsTags && project.Tags.Count > 0 ? $" [{string.Join(", ", project.Tags)}]" : "";

    public string FormatLabel(Project project) =>
        project.Name + FormatStatus(project, Palette.None) + FormatTags(project);

    /// <summary>A line for each project. With <see cref="ByFolder"/>, the lines are nested in groups.</summary>
    public IEnumerable<string> FormatNodes(
        Func<Project, string> formatNode,
        Func<FolderTree, string> startGroup,
        string endGroup
    ) =>
        ByFolder
            ? FolderTree.Build(projects).FormatGroups(formatNode, startGroup, endGroup)
            : projects.Select(formatNode);
}
