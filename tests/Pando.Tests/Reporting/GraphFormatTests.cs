using Pando.Engine.Changes;
using Pando.Engine.Workspaces;
using Pando.Platform.Files;
using Pando.Reporting.Graph;
using Pando.Reporting.Terminal;

namespace Pando.Tests.Reporting;

public sealed class GraphFormatTests : IDisposable
{
    private readonly Workspace _chain = new InMemoryRepo(Samples.Chain).Open();

    private GraphView ByFolder => new(_chain.Projects, impact: null) { ByFolder = true };

    [Fact]
    public void A_tree_starts_at_each_root()
    {
        var tree = new TreeFormat(new GraphView(_chain.Projects, impact: null), Palette.None, TreeGlyphs.Ascii);

        Assert.Equal(["app", "`-- lib", "    `-- core", "tool"], tree.Format());
    }

    [Fact]
    public void A_tree_of_folders_joins_a_folder_to_its_only_subfolder() =>
        Assert.Equal(
            [
                "./",
                "├── apps/app/  app (custom) → lib",
                "├── libs/",
                "│   ├── core/  core (custom)",
                "│   └── lib/  lib (custom) → core",
                "└── tools/tool/  tool (custom)",
            ],
            new TreeFormat(ByFolder, Palette.None, TreeGlyphs.Unicode).Format()
        );

    [Fact]
    public void A_dense_graph_takes_a_line_an_edge()
    {
        var names = Enumerable.Range(10, 30).Select(number => $"p{number}").ToList();
        var repo = new FakeRepo([.. names.Select((name, i) => $"{name}: {string.Join(' ', names.Take(i))}")]);
        using var workspace = repo.Open();

        var tree = new TreeFormat(new GraphView(workspace.Projects, impact: null), Palette.None, TreeGlyphs.Unicode);

        Assert.Equal(1 + (30 * 29 / 2), tree.Format().Count());
    }

    [Fact]
    public void Dot_fills_the_projects_that_a_change_reaches() =>
        Assert.Equal(
            [
                "digraph workspace {",
                "  node [shape=box];",
                """  "app" [label="app ●"] [style=filled, fillcolor="#ffec99"];""",
                """  "core" [label="core ✔"];""",
                """  "lib" [label="lib ✚"] [style=filled, fillcolor="#ffc9c9"];""",
                """  "tool" [label="tool ✔"];""",
                """  "app" -> "lib";""",
                """  "lib" -> "core";""",
                "}",
            ],
            DotFormat.Format(new GraphView(_chain.Projects, ChangeLib()))
        );

    [Fact]
    public void Dot_makes_a_cluster_of_a_folder_with_several_projects() =>
        Assert.Equal(
            [
                "digraph workspace {",
                "  node [shape=box];",
                """  "app";""",
                """  subgraph "cluster_libs" { label="libs";""",
                """    "core";""",
                """    "lib";""",
                "  }",
                """  "tool";""",
                """  "app" -> "lib";""",
                """  "lib" -> "core";""",
                "}",
            ],
            DotFormat.Format(ByFolder)
        );

    [Fact]
    public void Mermaid_shows_status_and_tags() =>
        Assert.Equal(
            [
                "flowchart TD",
                """  p0["app ● [scope:api]"]:::affected""",
                """  p1["core ✔ [shared]"]""",
                """  p2["lib ✚ [shared, scope:api]"]:::modified""",
                """  p3["tool ✔"]""",
                "  p0 --> p2",
                "  p2 --> p1",
                "  classDef modified fill:#ffc9c9,color:#000",
                "  classDef affected fill:#ffec99,color:#000",
            ],
            MermaidFormat.Format(new GraphView(_chain.Projects, ChangeLib()) { ShowsTags = true })
        );

    [Fact]
    public void Mermaid_makes_a_subgraph_of_a_folder_with_several_projects() =>
        Assert.Equal(
            [
                "flowchart TD",
                """  p0["app"]""",
                """  subgraph f3cf8aa5a6eba["libs"]""",
                """    p1["core"]""",
                """    p2["lib"]""",
                "  end",
                """  p3["tool"]""",
                "  p0 --> p2",
                "  p2 --> p1",
            ],
            MermaidFormat.Format(ByFolder)
        );

    public void Dispose() => _chain.Dispose();

    private ChangeImpact ChangeLib()
    {
        var earlierContents = new Dictionary<WorkspacePath, byte[]?>();
        var changes = new ChangeSet(_chain.Checkout, [new WorkspacePath("libs/lib/src/a")], earlierContents);
        return ChangeImpact.Find(_chain, changes);
    }
}
