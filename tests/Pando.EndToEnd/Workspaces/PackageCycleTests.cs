namespace Pando.EndToEnd.Workspaces;

/// <summary>Node packages that depend on each other are still built and tested in order.</summary>
public class PackageCycleTests
{
    [Theory]
    [InlineData("devDependencies", "dependencies")]
    [InlineData("devDependencies", "peerDependencies")]
    [InlineData("peerDependencies", "dependencies")]
    public void The_weaker_edge_of_a_cycle_gives_way(string ofCore, string ofAddon)
    {
        using var repo = Packages(Package("core", ofCore, "addon"), Package("addon", ofAddon, "core"));
        Assert.Equal(["core:build", "addon:build"], repo.Run("build").Ids);
        Assert.Equal(["addon", "core"], repo.AffectedBy("p/addon/index.js"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("""{"tasks": {"build": {"dependsOn": ["^build"]}, "test": {"dependsOn": ["build"]}}}""")]
    public void Tests_still_wait_for_the_dependency_that_is_built_later(string turbo)
    {
        using var repo = Packages(
            Package("core", "devDependencies", "helpers"),
            Package("helpers", "dependencies", "core")
        );
        repo.Write("turbo.json", turbo);
        Assert.Equal(["core:build", "helpers:build", "core:test"], repo.Run("core:test").Ids);
        Assert.DoesNotContain("core:test", repo.Touch("p/helpers/index.js").Run("core:test").Hits);
        var passed = repo.Check(0, "--except", "rules").IdsWhere("status", "ok");
        Assert.Equal(["core:compiler", "core:tests", "helpers:compiler", "helpers:tests"], passed);
    }

    private static Repo Packages(params string[] packages) =>
        new("-- pnpm-workspace.yaml --\npackages: [p/*]\n" + string.Concat(packages));

    private static string Package(string name, string key, string dependency) =>
        $$$"""
            -- p/{{{name}}}/package.json --
            {"name": "{{{name}}}", "scripts": {"build": "true", "test": "true"},
             "{{{key}}}": {"{{{dependency}}}": "workspace:*"}}

            """;
}
