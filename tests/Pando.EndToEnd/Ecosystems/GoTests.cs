using static Pando.EndToEnd.Harness.Manifests;

namespace Pando.EndToEnd.Ecosystems;

/// <summary>The edges, inputs and tasks of Go modules, with real Go.</summary>
public class GoTests
{
    private const string UsesLib = "import \"example.test/lib\"\n\nfunc Two() int { return lib.One() + 1 }";

    [Fact]
    public void A_replacement_with_a_path_is_an_edge_where_the_module_is_required()
    {
        using var repo = new Repo(
            GoModule("lib")
                + GoModule("unused")
                + GoModule("old")
                + GoModule(
                    "app",
                    """
                    require (
                        example.test/lib v0.0.0 // indirect
                        "example.test/old" v1.0.0
                    )
                    replace example.test/lib => ../lib
                    replace (
                        example.test/unused => ../unused
                        example.test/old v0.9.0 => ../old
                    )
                    """
                )
        );
        Assert.Equal(["example.test/app > example.test/lib"], repo.Edges());
        Assert.Equal(
            """[{"name":"example.test/old","version":"v1.0.0"}]""",
            repo.Projects("-p", "app")[0]["packages"]!.ToJsonString()
        );
        File.WriteAllText(
            repo.PathOf("app/go.mod"),
            repo.Read("app/go.mod").ReplaceLineEndings("\r\n"),
            System.Text.Encoding.Unicode
        );
        Assert.Equal(["example.test/app > example.test/lib"], repo.Edges());
        Assert.Equal(["example.test/app"], repo.Reset().Sh("rm -r lib").Affected());
        Assert.Contains(
            "old/go.mod:2: this is not a valid directive",
            repo.Write("old/go.mod", "module a\nrequire b").Pando("list").Err
        );
    }

    [Fact]
    public void In_a_workspace_an_import_is_an_edge_and_the_tasks_run_real_go()
    {
        using var repo = new Repo(
            "-- go.work --\ngo 1.19\nuse (\n\t./app\n\t./lib\n)\n"
                + GoModule("lib", code: "// import \"example.test/app\"\nfunc One()   int { return 1 }")
                + GoModule("app", code: UsesLib)
                + GoModule("stray")
                + GoModule("alone")
                + """
                -- alone/go.sum --
                -- alone/a.go --
                package main

                func main() {}
                -- app/a_test.go --
                package app

                import "testing"

                func TestTwo(t *testing.T) {
                	if Two() != 2 {
                		t.Fatal("not two")
                	}
                }
                """
        );
        Assert.Equal(["example.test/alone", "example.test/app", "example.test/lib"], repo.List());
        Assert.Equal(["example.test/app > example.test/lib"], repo.Edges());
        Assert.Equal(6, repo.Run("build", "test").IdsWhere("status", "ok").Length);
        Assert.Equal("", repo.Git("status", "--porcelain"));
        repo.Run("format");
        Assert.Contains("func One() int", repo.Read("lib/a.go"));
        Assert.Contains(
            "not two",
            repo.Replace("lib/a.go", "return 1", "return 5")
                .Run(1, "test", "--affected")
                .OutputOf("example.test/app:test")
        );
    }

    [Fact]
    public void A_module_is_affected_by_the_versions_that_its_workspace_picks_and_by_what_it_embeds()
    {
        using var repo = new Repo(
            "-- go.work --\ngo 1.19\nuse ./a\nuse ./b\nuse ./c\n-- go.work.sum --\nx.test/two v1.0.0 h1:aa=\n"
                + GoModule("a", "require x.test/one v1.0.0")
                + GoModule("b", "require x.test/one v1.0.0", "//go:embed web/public\nvar site string")
                + GoModule("c", "require x.test/two v1.0.0")
                + "-- b/web/package.json --\n{}\n-- b/web/public/index.html --\n-- b/web/notes --"
        );
        Assert.Equal(["example.test/a", "example.test/b"], repo.AffectedBy("a/go.mod", "v1.0.0", "v1.1.0"));
        Assert.Equal(["example.test/c"], repo.AffectedBy("go.work.sum", "aa", "bb"));
        Assert.Equal(["example.test/b", "web"], repo.AffectedBy("b/web/public/index.html"));
        Assert.Equal(["web"], repo.AffectedBy("b/web/notes"));
    }

    [Fact]
    public void Modules_that_require_each_other_still_run()
    {
        using var repo = new Repo(
            GoModule("a", "require example.test/b v0.0.0\nreplace example.test/b => ../b")
                + GoModule("b", "require example.test/a v0.0.0\nreplace example.test/a => ../a")
        );
        Assert.Equal(2, repo.Run("build", "--dry-run").Ids.Length);
    }

    [Fact]
    public void An_import_counts_when_a_sibling_supplies_it_or_stops_supplying_it()
    {
        using var repo = new Repo(
            "-- go.work --\ngo 1.19\nuse (\n./app\n./lib\n./lib/testdata/tools\n)\n"
                + GoModule("far")
                + "-- far/go.sum --\n"
                + GoModule("lib", "require example.test/far v0.0.0\nreplace example.test/far => ../far")
                + GoModule("app", code: "import (\n\"example.test/lib\"\n\"example.test/far\"\n)")
                + "-- lib/testdata/tools/go.mod --\nmodule tools\n-- lib/testdata/tools/tools.go --\n//go:build tools\n\npackage tools"
        );
        Assert.Equal(
            [
                "example.test/app > example.test/far",
                "example.test/app > example.test/lib",
                "example.test/lib > example.test/far",
            ],
            repo.Edges()
        );
        Assert.Contains(
            "example.test/app",
            repo.AffectedBy("lib/go.mod", "module example.test/lib", "module example.test/other")
        );
        Assert.Equal(["tools:build"], repo.Run("build", "test", "-p", "tools").Ids);
    }
}
