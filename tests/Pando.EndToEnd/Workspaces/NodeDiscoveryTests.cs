using System.Text;

namespace Pando.EndToEnd.Workspaces;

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
            """{"name":"@s/a","kind":"node","path":"packages/a","manifest":"packages/a/package.json","description":"First","tags":["web"],"root":true,"dependencies":["b"],"packages":[{"name":"left-pad","version":"^1.3.0"}]}""",
            repo.Projects("-p", "@s/a").Single().ToJsonString()
        );
    }

    [Fact]
    public void The_member_list_decides_but_a_package_with_its_own_lockfile_stands_alone()
    {
        using var repo = new Repo(
            Root
                + """
                -- packages/a/package.json --
                {"name": "a"}
                -- packages/retired/package.json --
                {"name": "retired"}
                -- scripts/package.json --
                {"name": "scripts"}
                -- site/package.json --
                {"name": "site", "dependencies": {"a": "*"}}
                -- site/package-lock.json --
                {"lockfileVersion": 3, "packages": {}}
                """
        );
        Assert.Equal(["a", "site"], repo.List());
        Assert.Empty(repo.Edges());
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

    [Theory]
    [InlineData("npm", "^1.0.0", true)]
    [InlineData("npm", ">=0.5 <2", true)]
    [InlineData("npm", "^2.0.0", false)]
    [InlineData("npm", "file:../b", true)]
    [InlineData("npm", "github:someone/b", false)]
    [InlineData("pnpm", "^1.0.0", false)]
    [InlineData("pnpm", "workspace:^", true)]
    [InlineData("pnpm", "workspace:../b", true)]
    [InlineData("pnpm", "link:../b", true)]
    [InlineData("pnpm linkWorkspacePackages: true", "^1.0.0", true)]
    public void An_edge_is_where_the_package_manager_would_link(string manager, string range, bool expected)
    {
        using var repo = new Repo(
            $$$"""
            -- packages/a/package.json --
            {"name": "a", "devDependencies": {"b": "{{{range}}}"}}
            -- packages/b/package.json --
            {"name": "b", "version": "1.2.0"}

            """
                + (
                    manager == "npm"
                        ? Root
                        : $"-- pnpm-workspace.yaml --\npackages: [packages/*]\n{manager[4..].Trim()}"
                )
        );
        Assert.Equal(expected ? ["a > b"] : [], repo.Edges());
    }

    [Fact]
    public void Clashing_names_give_way_to_paths_and_still_select()
    {
        using var repo = new Repo(
            """
            -- one/package.json --
            {"name": "same"}
            -- two/package.json --
            {"name": "same"}
            -- nameless/package.json --
            {}
            """
        );
        Assert.Equal(["nameless", "one", "two"], repo.List());
        Assert.Equal(["one", "two"], repo.List("-p", "same"));
        Assert.Equal(["nameless"], repo.List("-e", "same"));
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

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void Files_are_read_as_people_save_them(string encoding)
    {
        using var repo = new Repo();
        void Save(string file, string text) =>
            File.WriteAllText(
                repo.Write(file, "").PathOf(file),
                text.ReplaceLineEndings("\r\n"),
                Encoding.GetEncoding(encoding)
            );
        Save("package.json", "{\n// members\n\"workspaces\": [\"packages\\\\*\"],\n}");
        Save("packages/a/package.json", "{\"name\": \"ä\",\n\"dependencies\": {\"b\": \"*\"}}");
        Save("packages/b/package.json", "{\"name\": \"b\"}");
        Save("pando.yaml", "projects:\n  docs:\n    path: .\\packages\\b\\\n");
        Assert.Equal(["ä > docs"], repo.Edges());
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
