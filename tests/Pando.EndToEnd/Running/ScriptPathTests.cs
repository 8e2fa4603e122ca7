namespace Pando.EndToEnd.Running;

/// <summary>Which installed programs a package.json script finds on its PATH.</summary>
public class ScriptPathTests
{
    /// <summary>The root, the folder between, and the package each have one program.</summary>
    private const string Workspace = """
        -- .gitignore --
        node_modules
        .yarn
        -- package.json --
        {"name": "root", "private": true, "workspaces": ["p/*"], "devDependencies": {"for-root": "file:./tools/root"}}
        -- pando.yaml --
        tasks: {stamp: {cache: true}}
        -- p/a/package.json --
        {"name": "a", "version": "1.0.0", "devDependencies": {"for-a": "file:../../tools/own"},
         "scripts": {"look": "sh look.sh", "stamp": "of-root"}}
        -- p/a/look.sh --
        for name in of-root between own; do if command -v $name > /dev/null; then echo "sees $($name)"; fi; done
        -- tools/root/package.json --
        {"name": "for-root", "version": "1.0.0", "bin": {"of-root": "cli.js"}}
        -- tools/root/cli.js --
        #!/usr/bin/env node
        console.log("of-root")
        -- tools/own/package.json --
        {"name": "for-a", "version": "1.0.0", "bin": {"own": "cli.js"}}
        -- tools/own/cli.js --
        #!/usr/bin/env node
        console.log("own")

        """;

    private const string Berry = "-- yarn.lock --\n-- .yarnrc.yml --\nnodeLinker: node-modules\nenableTelemetry: false";

    [Theory]
    [InlineData("npm", "")]
    [InlineData("pnpm", "-- pnpm-workspace.yaml --\npackages: [p/*]")]
    [InlineData("node $TOOLS/yarn/bin/yarn.js", "-- yarn.lock --")]
    [InlineData("node $TOOLS/yarn-berry/bin/yarn.js", Berry)]
    public void A_script_sees_the_programs_that_its_package_manager_shows_it(string manager, string more)
    {
        using var repo = Installed(manager, more);
        repo.Write("p/node_modules/.bin/between", "#!/bin/sh\necho between\n");
        repo.Sh("chmod +x p/node_modules/.bin/between");

        var expected = Seen(repo.Exec("sh", "-c", $"cd p/a && {manager} run look").Exits(0).Out);
        Assert.Contains("sees own", expected);
        Assert.Equal(expected, Seen(repo.Run("look").OutputOf("a:look")));
    }

    [Fact]
    public void A_program_that_Yarn_hides_fails_the_script_with_a_reason()
    {
        using var repo = Installed("node $TOOLS/yarn-berry/bin/yarn.js", Berry);
        Assert.Contains("a:stamp calls of-root", Assert.Single(repo.Run(1, "stamp").Outcome.Warnings));

        // It is then PATH's program that runs, and that counts.
        Assert.Equal("one\n", repo.Install("of-root", "echo one").Run("stamp").OutputOf("a:stamp"));
        Assert.Equal("two\n", repo.Install("of-root", "echo two").Run("stamp").OutputOf("a:stamp"));
    }

    private static string[] Seen(string output) =>
        [.. output.Split('\n').Where(line => line.StartsWith("sees ", StringComparison.Ordinal))];

    private static Repo Installed(string manager, string more)
    {
        var repo = new Repo(Workspace + more);
        repo.Env["TOOLS"] = Artifacts.Packages;
        repo.Env["HOME"] = repo.Sandbox;
        repo.Env["npm_config_audit"] = "false";
        repo.Env["npm_config_update_notifier"] = "false";
        return repo.Sh($"{manager} install");
    }
}
