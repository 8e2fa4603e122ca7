namespace Pando.EndToEnd.Workspaces;

/// <summary>The members of a Node workspace are those that its package manager lists.</summary>
public class WorkspaceMemberTests
{
    private const string Pnpm = "-- pnpm-workspace.yaml --\npackages: [p/*]\n";

    private static readonly string[] Folders =
    [
        "p/a",
        "p/b",
        "p/b/deep",
        "p/.hidden",
        "p/bower_components/c",
        "q/a",
        "q/ab",
        "q/c",
        ".tools/a",
        "r/a",
        "r/b",
    ];

    [Theory]
    [InlineData("npm", "npm pkg get name --workspaces --json")]
    [InlineData("pnpm", "pnpm list --recursive --depth -1 --json")]
    [InlineData("yarn", "node $TOOLS/yarn/bin/yarn.js --silent workspaces info")]
    [InlineData("berry", "node $TOOLS/yarn-berry/bin/yarn.js workspaces list --json")]
    public void The_members_are_those_that_the_package_manager_lists(string manager, string list)
    {
        const string Patterns = """["p/**", "!./p/b", "./q/a?(b)/", ".tools/*", "r/*", "!r/*", "r/a"]""";
        using var repo = new Repo(
            $$"""
            -- package.json --
            {"name": "root", "private": true, "workspaces": {"packages": {{Patterns}} } }

            """
                + manager switch
                {
                    "pnpm" => $"-- pnpm-workspace.yaml --\npackages: {Patterns}",
                    "yarn" => "-- yarn.lock --",
                    "berry" => "-- yarn.lock --\n-- .yarnrc.yml --\nenableTelemetry: false",
                    _ => "",
                }
        );
        var names = Folders.ToDictionary(folder => folder, folder => "in-" + folder.Replace('/', '-'));
        foreach (var (folder, name) in names)
            repo.Write($"{folder}/package.json", $$"""{"name": "{{name}}", "version": "1.0.0"}""");

        repo.Env["TOOLS"] = Artifacts.Packages;
        var listed = repo.Exec("sh", "-c", list).Exits(0).Out;
        var expected = names.Values.Where(name => listed.Contains($"\"{name}\"")).Order(StringComparer.Ordinal);
        Assert.Contains("in-p-a", expected);
        Assert.Equal(expected, repo.List());
    }

    [Theory]
    [InlineData("package.yaml", "name: lib\nscripts: {test: echo $npm_lifecycle_event}\ndependencies: {ms: 2}")]
    [InlineData(
        "package.json5",
        "{name: 'lib', /* it's */ scripts: {test: 'echo \"$npm_lifecycle_event\"'}, dependencies: {ms: '2',}}"
    )]
    public void Pnpms_other_manifests_are_read(string file, string text)
    {
        using var repo = new Repo(
            Pnpm
                + $$$"""
                -- package.yaml --
                scripts: {hello: echo root}
                -- p/lib/{{{file}}} --
                {{{text}}}
                -- p/app/package.json --
                {"name": "app", "dependencies": {"lib": "workspace:*"}}
                -- p/app/package.yaml --
                name: shadowed
                -- haskell/package.yaml --
                name: not-for-node
                """
        );
        Assert.Equal(["app", "lib"], repo.List());
        Assert.Equal("""[{"name":"ms","version":"2"}]""", repo.Projects("-p", "lib")[0]["packages"]!.ToJsonString());
        Assert.Equal(["app", "lib"], repo.AffectedBy("p/lib/index.js"));
        Assert.Equal("test\n", repo.Run("test").OutputOf("lib:test"));
        Assert.Equal("root\n", repo.Run("//:hello").OutputOf("//:hello"));
        Assert.Equal(["app", "lib"], repo.AffectedBy("package.yaml", "scripts", "type: module\nscripts"));

        repo.Write($"p/lib/{file}", text + "\n]");
        Assert.Contains($"p/lib/{file}:", Assert.Single(repo.Pando("list").Warnings));
        Assert.Equal(["app > lib"], repo.Edges());
        Assert.Equal(["app"], repo.Sh("rm -r p/lib").Affected());
    }

    [Fact]
    public void Without_pnpm_a_package_yaml_is_no_manifest()
    {
        using var repo = new Repo("-- package.yaml --\nname: haskell\n-- web/package.json --\n{}");
        Assert.Equal(["web"], repo.List());
        Assert.Equal("", repo.Pando("list").Err);
    }

    [Fact]
    public void A_members_own_lockfile_counts_however_narrow_the_inputs()
    {
        using var repo = new Repo(
            Pnpm
                + """
                -- pando.yaml --
                tasks: {test: {cache: true, inputs: [package.json]}}
                -- p/a/package.json --
                {"name": "a", "scripts": {"test": "true"}}
                -- p/a/pnpm-lock.yaml --
                lockfileVersion: '9.0'
                """
        );
        repo.Run("test");
        Assert.Equal(["a:test"], repo.Touch("p/a/pnpm-lock.yaml").Run("test").Misses);
    }
}
