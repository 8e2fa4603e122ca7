using System.Text;

namespace Pando.Tests.Workspaces;

/// <summary>Which Node packages become projects, under which names, and with which edges.</summary>
public class NodeDiscoveryTests
{
    private const string Root = """
        -- package.json --
        {"name": "root", "workspaces": ["packages/**", "!packages/retired"], "scripts": {"hello": "echo from the root"}}

        """;

    [Fact]
    public void The_member_list_decides_but_a_package_with_its_own_lockfile_stands_alone()
    {
        var repo = new InMemoryRepo(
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
        var members =
            manager == "npm"
                ? Root
                : $"-- pnpm-workspace.yaml --\npackages: [packages/*]\n{manager["pnpm".Length..].Trim()}";
        var repo = new InMemoryRepo(
            $$$"""
            -- packages/a/package.json --
            {"name": "a", "devDependencies": {"b": "{{{range}}}"}}
            -- packages/b/package.json --
            {"name": "b", "version": "1.2.0"}

            """ + members
        );
        Assert.Equal(expected ? ["a > b"] : [], repo.Edges());
    }

    [Fact]
    public void Clashing_names_give_way_to_paths_and_still_select()
    {
        var repo = new InMemoryRepo(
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

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void Files_are_read_as_people_save_them(string encoding)
    {
        var repo = new InMemoryRepo();
        var format = Encoding.GetEncoding(encoding);
        void Save(string file, string text) =>
            repo.Disk.Write(file, [.. format.GetPreamble(), .. format.GetBytes(text.ReplaceLineEndings("\r\n"))]);

        Save("package.json", "{\n// members\n\"workspaces\": [\"packages\\\\*\"],\n}");
        Save("packages/a/package.json", "{\"name\": \"ä\",\n\"dependencies\": {\"b\": \"*\"}}");
        Save("packages/b/package.json", "{\"name\": \"b\"}");
        Save("pando.yaml", "projects:\n  docs:\n    path: .\\packages\\b\\\n");
        Assert.Equal(["ä > docs"], repo.Edges());
    }

    [Fact]
    public void A_list_that_another_package_manager_left_behind_is_not_read()
    {
        var repo = new InMemoryRepo(
            """
            -- pnpm-workspace.yaml --
            packages: [p/*]
            -- package.json --
            {"devEngines": {"packageManager": {"name": "npm"}}, "workspaces": ["q/*"]}
            -- p/old/package.json --
            {}
            -- q/new/package.json --
            {}
            """
        );
        Assert.Equal(["new"], repo.List());
    }
}
