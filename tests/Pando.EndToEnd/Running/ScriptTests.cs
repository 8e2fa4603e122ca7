namespace Pando.EndToEnd.Running;

/// <summary>A package.json script runs as its package manager would run it.</summary>
public class ScriptTests
{
    private const string Workspace = """
        -- package.json --
        {"name": "root", "private": true, "workspaces": ["packages/*"]}
        -- packages/a/package.json --
        {"name": "@s/a", "version": "1.2.3", "config": {"port": 80}, "scripts": {"prego": "report", "go": "report", "postgo": "report", "fail": "exit 7", "postfail": "report"}}
        -- node_modules/.bin/report --
        #!/bin/sh
        echo "> $npm_lifecycle_event $npm_lifecycle_script $npm_package_name $npm_package_version $npm_package_config_port $PWD $INIT_CWD [$*]"

        """;

    [Theory]
    [InlineData("npm", "", "npm run go -- x y")]
    [InlineData("pnpm", "-- pnpm-workspace.yaml --\npackages: [packages/*]", "pnpm run go x y")]
    [InlineData("yarn", "-- yarn.lock --", "node $YARN run go x y")]
    public void A_script_runs_as_its_package_manager_runs_it_but_without_it(string manager, string more, string real)
    {
        using var repo = new Repo(Workspace + more);
        repo.Sh("chmod +x node_modules/.bin/report").Env["YARN"] = Path.Join(Artifacts.Packages, "yarn/bin/yarn.js");
        static string[] Reports(string output) =>
            [
                .. output
                    .Split('\n')
                    .Where(line => line.Contains(" @s/a 1.2.3 "))
                    .Select(line => line.Replace("report x y @", "report @")),
            ];
        var expected = Reports(repo.Exec("sh", "-c", $"cd packages/a && {real}").Exits(0).Out);
        Assert.Equal(3, expected.Length);

        var ran = repo.Install(manager, "exit 99").Run("go", "--", "x", "y");
        Assert.Equal(expected, Reports(ran.OutputOf("@s/a:go")));
        Assert.Equal(manager, (string)ran["@s/a:go"]["argv"]![0]!);
        Assert.Equal("", repo.Run(1, "fail").OutputOf("@s/a:fail"));
    }

    [Theory]
    [InlineData("-- .npmrc --\nscript-shell = /bin/bash", "a script shell is set")]
    [InlineData("-- .pnp.cjs --", "Plug'n'Play")]
    public void The_package_manager_runs_it_where_nothing_else_would_be_equal(string more, string reason)
    {
        using var repo = new Repo(Workspace + more);
        var ran = repo.Install("npm", "echo npm $*").Run("go", "--verbose");
        Assert.Equal("npm run go\n", ran.OutputOf("@s/a:go"));
        Assert.Contains(reason, ran.Outcome.Err);
    }

    [Fact]
    public void Scripts_are_not_cached_until_their_outputs_are_known()
    {
        using var repo = new Repo(
            "-- package.json --\n{\"name\": \"p\", \"scripts\": {\"build\": \"mkdir -p dist; date > dist/a\"}}"
        );
        repo.Run("build");
        Assert.Equal(["p:build"], repo.Run("build").IdsWhere("cache", "off"));
        repo.Write("pando.json", """{"tasks": {"build": {"outputs": ["dist/**"]}}}""").Run("build");
        Assert.Equal(["p:build"], repo.Run("build").Hits);
        Assert.Equal(["p:build"], repo.Install("node", "echo v99.0.0").Run("build").Misses);
    }
}
