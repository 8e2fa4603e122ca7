namespace Pando.EndToEnd.Workspaces;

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

    [Fact]
    public void A_development_dependency_that_can_be_built_first_still_is()
    {
        using var repo = Packages(
            Package("a", "devDependencies", "tool"),
            Package("tool", "devDependencies", "z"),
            Package("z", "dependencies", "a")
        );
        Assert.Equal(["tool:build", "a:build", "z:build"], repo.Run("build").Ids);
    }

    [Fact]
    public void A_cycle_that_the_code_needs_or_the_config_declares_still_stops_a_run()
    {
        using var needed = Packages(Package("a", "dependencies", "b"), Package("b", "optionalDependencies", "a"));
        needed.Pando("run", "build").IsRefused("in a circle");

        using var declared = Packages(Package("a", "dependencies", "b"), Package("b", "devDependencies", "a"));
        declared.Write("pando.yaml", "projects: {b: {dependsOn: [a]}}").Pando("run", "build").IsRefused("in a circle");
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
