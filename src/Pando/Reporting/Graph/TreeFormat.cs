using Pando.Model.Projects;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Graph;

/// <summary>Draws a graph as a tree of text, and lists its cycles below.</summary>
internal sealed class TreeFormat(GraphView graph, Palette colours, TreeGlyphs glyphs)
{
    private const int MaxIndent = 160;

    /// <summary>A project's subtree is printed once, so that a dense graph stays small.</summary>
    private readonly HashSet<Project> _expanded = [];

    public IEnumerable<string> Format()
    {
        var tree = graph.ByFolder
            ? FormatFolder(FolderTree.Build(graph.Projects), lead: "", indent: "")
            : FormatDependencies();
        return tree.Concat(FormatCycles());
    }

    private IEnumerable<string> FormatCycles()
    {
        List<Project> GetNonDevEdges(Project project) => project.NonDevDependencies.FindAll(graph.Contains);

        var components = Graphs.FindComponents(graph.Projects, GetNonDevEdges);
        foreach (var cycle in Graphs.FindCycles(components, GetNonDevEdges))
            yield return $"{colours.Red("cycle:")} {Palette.MakePrintable(string.Join($" {glyphs.Arrow} ", cycle))}";
    }

    private IEnumerable<string> FormatFolder(FolderTree folder, string lead, string indent)
    {
        var projects = string.Join("; ", folder.Projects.Select(DescribeWithEdges));
        yield return $"{colours.Dim(lead)}{Palette.MakePrintable(folder.Name)}/  {projects}".TrimEnd();

        foreach (var (index, child) in folder.Children.Index())
        {
            var isLast = index == folder.Children.Count - 1;
            foreach (
                var line in FormatFolder(child, indent + glyphs.GetLead(isLast), indent + glyphs.GetIndent(isLast))
            )
            {
                yield return line;
            }
        }
    }

    private string DescribeWithEdges(Project project)
    {
        var details = $" ({project.Kind}){graph.FormatTags(project)}";
        var edges = graph.GetEdges(project);
        if (edges.Count > 0)
            details += $" {glyphs.Arrow} {string.Join(", ", edges)}";

        var name = colours.Bold(Palette.MakePrintable(project.Name));
        return name + graph.FormatStatus(project, colours) + colours.Dim(Palette.MakePrintable(details));
    }

    private IEnumerable<string> FormatDependencies()
    {
        // A cycle may have no root above it. So after the roots, one project of each strongly connected component
        // starts a tree too, dependents first, unless it is drawn by then. The filter is lazy, and so sees that.
        var roots = graph.Projects.Where(project => !project.Dependents.Exists(graph.Contains));
        var componentStarts = Graphs
            .FindComponents(graph.Projects, graph.GetEdges)
            .Select(component => component[0])
            .Reverse();
        return roots.Concat(componentStarts).Where(project => !_expanded.Contains(project)).SelectMany(FormatTree);
    }

    /// <summary>
    /// The lines of one tree. It uses an explicit stack, since a chain may be too long for recursion.
    /// </summary>
    private IEnumerable<string> FormatTree(Project root)
    {
        var pending = new Stack<Row>();
        pending.Push(new Row(root, Package: null));
        while (pending.TryPop(out var row))
        {
            var project = row.Project;
            if (project is null)
            {
                yield return colours.Dim(row.Lead + Palette.MakePrintable(row.Package!));
                continue;
            }

            var children = GetChildren(project, row.Indent);
            var isFirstVisit = _expanded.Add(project);
            var remark = isFirstVisit || children.Count == 0 ? "" : " (see above)";
            var name = Palette.MakePrintable(project.Name) + graph.FormatStatus(project, colours);
            yield return colours.Dim(row.Lead)
                + name
                + colours.Dim(Palette.MakePrintable(graph.FormatTags(project)) + remark);

            if (!isFirstVisit)
                continue;
            foreach (var child in Enumerable.Reverse(children))
                pending.Push(child);
        }
    }

    private List<Row> GetChildren(Project project, string indent)
    {
        // The lines of a long chain would grow without end, so it starts again at the margin.
        if (indent.Length > MaxIndent)
            indent = glyphs.Ellipsis;

        var projects = graph.GetEdges(project).Select(dependency => new Row(dependency, Package: null));
        var packages = graph.GetPackages(project).Select(package => new Row(Project: null, package));
        List<Row> children = [.. projects, .. packages];
        for (var i = 0; i < children.Count; i++)
        {
            var isLast = i == children.Count - 1;
            children[i].Lead = indent + glyphs.GetLead(isLast);
            children[i].Indent = indent + glyphs.GetIndent(isLast);
        }

        return children;
    }

    /// <summary>One line of the tree: a project, or an external package.</summary>
    private sealed record Row(Project? Project, string? Package)
    {
        /// <summary>What stands before the name on this line, such as <c>│   ├── </c>.</summary>
        public string Lead { get; set; } = "";

        /// <summary>What the lines of its children start with.</summary>
        public string Indent { get; set; } = "";
    }
}
