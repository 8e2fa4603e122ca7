using Pando.Engine.Changes;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>Draws the graph of some projects, with the edges between them.</summary>
/// <param name="projects">By name.</param>
/// <param name="impact">Marks each project's status, where that was asked for.</param>
/// <param name="showTags">Whether to show each project's tags.</param>
/// <param name="showPackages">Whether to show external packages too.</param>
internal sealed class GraphReport(
    IReadOnlyList<Project> projects,
    ChangeImpact? impact,
    bool showTags,
    bool showPackages
)
{
    private const int DeepestIndent = 160;

    private readonly HashSet<Project> _shown = [.. projects];

    /// <summary>Whether to show how the projects nest.</summary>
    public bool ByFolder { get; init; }

    public static (string Branch, string Last, string Trunk) Branches(bool ascii) =>
        ascii ? ("|-- ", "`-- ", "|   ") : ("├── ", "└── ", "│   ");

    public IEnumerable<string> Tree(Palette colours, bool ascii)
    {
        string Describe(Project project) =>
            colours.Bold(Palette.Printable(project.Name))
            + (impact is null ? "" : " " + colours.Mark(impact.StatusOf(project)))
            + colours.Dim(
                Palette.Printable(
                    $" ({project.Kind}){Tags(project)}{(Edges(project).Count == 0 ? "" : $" {(ascii ? "->" : "→")} {string.Join(", ", Edges(project))}")}"
                )
            );
        List<Project> Firm(Project project) => project.FirmDependencies.FindAll(_shown.Contains);
        return (
            ByFolder ? FolderTree.Of(projects).Lines(colours, ascii, Describe) : Dependencies(colours, ascii)
        ).Concat(
            Graphs
                .Cycles(Graphs.Components(projects, Firm), Firm)
                .Select(cycle =>
                    $"{colours.Red("cycle:")} {Palette.Printable(string.Join(ascii ? " -> " : " → ", cycle))}"
                )
        );
    }

    /// <summary>A tree from each root. A subtree is printed once, so that a dense graph stays small.</summary>
    private IEnumerable<string> Dependencies(Palette colours, bool ascii)
    {
        var (branch, last, trunk) = Branches(ascii);
        var expanded = new HashSet<Project>();

        // Projects that only depend on each other have no root above them, so each circle gets a turn too.
        var tops = projects
            .Where(project => !project.Dependents.Exists(_shown.Contains))
            .Concat(Graphs.Components(projects, Edges).Select(component => component[0]).Reverse());
        foreach (var top in tops.Where(project => !expanded.Contains(project)))
        {
            var pending = new Stack<(Project? Project, string? Package, string Lead, string Indent)>([
                (top, null, "", ""),
            ]);
            while (pending.TryPop(out var row))
            {
                if (row.Project is not { } project)
                {
                    yield return colours.Dim(row.Lead + Palette.Printable(row.Package!));
                    continue;
                }

                var children = Edges(project)
                    .Select(child => ((Project?)child, (string?)null))
                    .Concat(Packages(project).Select(package => ((Project?)null, (string?)package)))
                    .ToList();
                var isRepeat = !expanded.Add(project) && children.Count > 0;
                var mark = impact is null ? "" : " " + colours.Mark(impact.StatusOf(project));
                yield return colours.Dim(row.Lead)
                    + Palette.Printable(project.Name)
                    + mark
                    + colours.Dim(Palette.Printable(Tags(project)) + (isRepeat ? " (see above)" : ""));

                // The lines of a long chain would grow without end, so it starts again at the margin.
                if (row.Indent.Length > DeepestIndent)
                    row.Indent = ascii ? "... " : "…   ";
                for (var i = children.Count - 1; i >= 0 && !isRepeat; i--)
                {
                    pending.Push(
                        (
                            children[i].Item1,
                            children[i].Item2,
                            row.Indent + (i == children.Count - 1 ? last : branch),
                            row.Indent + (i == children.Count - 1 ? "    " : trunk)
                        )
                    );
                }
            }
        }
    }

    public IEnumerable<string> Mermaid()
    {
        static string Quote(string text) =>
            $"\"{string.Concat(Palette.Printable(text).Select(letter => "\"#<>&`".Contains(letter) ? $"#{(int)letter};" : $"{letter}"))}\"";
        var ids = projects.Index().ToDictionary(pair => pair.Item, pair => $"p{pair.Index}");
        var packages = projects
            .SelectMany(Packages)
            .Distinct()
            .Index()
            .ToDictionary(pair => pair.Item, pair => $"x{pair.Index}");
        return
        [
            "flowchart TD",
            .. Nodes(
                project =>
                    $"  {ids[project]}[{Quote(Label(project))}]{(StatusOf(project) is { } status ? $":::{status}" : "")}",
                folder => $"subgraph f{Digest.Of(folder.Path.Value).ToString()[..12]}[{Quote(folder.Name)}]",
                "end"
            ),
            .. packages.Select(package => $"  {package.Value}([{Quote(package.Key)}])"),
            .. projects.SelectMany(project => Edges(project).Select(next => $"  {ids[project]} --> {ids[next]}")),
            .. projects.SelectMany(project =>
                Packages(project).Select(package => $"  {ids[project]} -.-> {packages[package]}")
            ),
            .. impact is null
                ? Array.Empty<string>()
                : ["  classDef modified fill:#ffc9c9,color:#000", "  classDef affected fill:#ffec99,color:#000"],
        ];
    }

    public IEnumerable<string> Dot()
    {
        static string Quote(string text) => $"\"{Palette.Printable(text).Replace("\\", @"\\").Replace("\"", "\\\"")}\"";
        string Attributes(Project project) =>
            (Label(project) == project.Name ? "" : $" [label={Quote(Label(project))}]")
            + StatusOf(project) switch
            {
                "modified" => " [style=filled, fillcolor=\"#ffc9c9\"]",
                "affected" => " [style=filled, fillcolor=\"#ffec99\"]",
                _ => "",
            };
        return
        [
            "digraph workspace {",
            "  node [shape=box];",
            .. Nodes(
                project => $"  {Quote(project.Name)}{Attributes(project)};",
                folder => $"subgraph {Quote($"cluster_{folder.Path}")} {{ label={Quote(folder.Name)};",
                "}"
            ),
            .. projects
                .SelectMany(Packages)
                .Distinct()
                .Select(package => $"  {Quote(package)} [shape=ellipse, style=dashed];"),
            .. projects.SelectMany(project =>
                Edges(project).Select(next => $"  {Quote(project.Name)} -> {Quote(next.Name)};")
            ),
            .. projects.SelectMany(project =>
                Packages(project).Select(package => $"  {Quote(project.Name)} -> {Quote(package)} [style=dashed];")
            ),
            "}",
        ];
    }

    private IEnumerable<string> Nodes(Func<Project, string> line, Func<FolderTree, string> open, string close) =>
        ByFolder ? FolderTree.Of(projects).Nested(line, open, close) : projects.Select(line);

    private List<Project> Edges(Project project) => project.Dependencies.FindAll(_shown.Contains);

    private IEnumerable<string> Packages(Project project) =>
        showPackages
            ? project
                .Discovered.Packages.Select(package => $"{package.Name} {package.Version}".TrimEnd())
                .Order(StringComparer.Ordinal)
            : [];

    private string Tags(Project project) =>
        showTags && project.Tags.Count > 0 ? $" [{string.Join(", ", project.Tags)}]" : "";

    private string Label(Project project) =>
        project.Name + (impact is null ? "" : " " + Palette.None.Mark(impact.StatusOf(project))) + Tags(project);

    private string? StatusOf(Project project) =>
        impact?.StatusOf(project) is { } status and not ProjectStatus.Unaffected ? Phrases.Keyword(status) : null;
}
