namespace Pando.EndToEnd.Workspaces;

/// <summary>How Node packages are found on a real disk, with and without git.</summary>
public class NodeDiscoveryTests
{
    private const string Root = """
        -- package.json --
        {"name": "root", "workspaces": ["packages/**", "!packages/retired"], "scripts": {"hello": "echo from the root"}}

        """;

    [Fact]
    public void A_project_has_every_field_of_the_contract()
    {
        using var repo = new Repo(
            Root
                + """
                -- packages/a/package.json --
                {"name": "@s/a", "description": "First", "pando": {"tags": ["web"]}, "dependencies": {"b": "*", "left-pad": "^1.3.0"}}
                -- packages/b/package.json --
                {"name": "b"}
                """
        );
        Assert.Equal(
            "{\"name\":\"@s/a\",\"kind\":\"node\",\"path\":\"packages/a\",\"manifest\":\"packages/a/package.json\","
                + "\"description\":\"First\",\"tags\":[\"web\"],\"root\":true,"
                + "\"dependencies\":[\"b\"],\"packages\":[{\"name\":\"left-pad\",\"version\":\"^1.3.0\"}]}",
            repo.Projects("-p", "@s/a").Single().ToJsonString()
        );
    }

    [Fact]
    public void Nothing_under_node_modules_is_a_project_even_if_git_does_not_ignore_it()
    {
        using var repo = new Repo(
            Root
                + """
                -- .gitignore --
                -- packages/a/package.json --
                {"name": "a"}
                -- packages/a/node_modules/committed/package.json --
                {"name": "committed"}
                """
        );
        repo.Write("packages/a/node_modules/installed/package.json", """{"name": "installed"}""");
        Assert.Equal(["a"], repo.List());
        Assert.Empty(repo.Affected());
    }

    [Fact]
    public void Fixtures_inside_a_project_are_projects_only_if_referenced()
    {
        using var repo = new Repo(
            Root
                + """
                -- packages/a/package.json --
                {"name": "a", "devDependencies": {"used": "file:test/fixtures/used"}}
                -- packages/a/test/fixtures/used/package.json --
                {"name": "used"}
                -- packages/a/test/fixtures/unused/package.json --
                { not even JSON
                -- packages/templates/b/package.json --
                {"name": "b"}
                """
        );
        Assert.Equal(["a", "b", "used"], repo.List());
        Assert.Equal("", repo.Pando("list").Err);
    }

    [Fact]
    public void A_root_script_runs_only_by_its_id()
    {
        using var repo = new Repo(Root + "-- packages/a/package.json --\n{}");
        Assert.Equal("from the root\n", repo.Run("//:hello").OutputOf("//:hello"));
        repo.Pando("run", "hello").IsRefused("//:hello");
    }

    [Fact]
    public void A_broken_manifest_stays_is_affected_and_fails_its_tasks()
    {
        using var repo = new Repo(
            Root
                + """
                -- packages/a/package.json --
                {"name": "a", "dependencies": {"b": "^1.0.0"}, "scripts": {"test": "true"}}
                -- packages/b/package.json --
                {"name": "b",
                 "scripts": {"test" "true"}}
                """
        );
        Assert.Contains("warning: packages/b/package.json:2: this is not valid JSON", repo.Pando("list").Exits(0).Err);
        Assert.Equal(["a", "b"], repo.Affected());
        Assert.Contains("packages/b/package.json:2", repo.Run(1, "test", "-p", "b").OutputOf("b:test"));
    }

    [Fact]
    public void Without_git_all_but_status_works_and_ignore_files_still_count()
    {
        using var repo = new Repo(
            """
            -- .gitignore --
            /out/
            *.tmp
            !keep.tmp
            -- pando.yaml --
            tasks: {build: {outputs: [dist]}}
            -- a/package.json --
            {"scripts": {"build": "touch dist"}}
            -- out/package.json --
            {}
            """,
            git: false
        );
        Assert.Equal(["a"], repo.List());
        Assert.Equal(["a:build"], repo.Run("build").Misses);
        Assert.Equal(["a:build"], repo.Write("a/scratch.tmp", "").Run("build").Hits);
        Assert.Equal(["a:build"], repo.Write("a/keep.tmp", "").Run("build").Misses);
        repo.Pando("status").IsRefused("not in a git repository");

        repo.Git("init", "-q");
        repo.Env["PATH"] = "/nowhere";
        Assert.Equal(["a"], repo.List());
        repo.Pando("list", "--affected").IsRefused("git, which is not on PATH");
    }
}
