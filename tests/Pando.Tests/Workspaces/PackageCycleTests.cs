using Pando.Platform;

namespace Pando.Tests.Workspaces;

/// <summary>How the planner orders Node packages that depend on each other.</summary>
public class PackageCycleTests
{
    [Fact]
    public void A_development_dependency_that_can_be_built_first_still_is()
    {
        var repo = Packages(
            Package("a", "devDependencies", "tool"),
            Package("tool", "devDependencies", "z"),
            Package("z", "dependencies", "a")
        );
        Assert.Equal(["tool:build", "a:build", "z:build"], repo.Plan("build"));
    }

    [Fact]
    public void A_cycle_that_the_code_needs_or_the_config_declares_still_stops_a_run()
    {
        var needed = Packages(Package("a", "dependencies", "b"), Package("b", "optionalDependencies", "a"));
        Assert.Contains("in a circle", Assert.Throws<UsageException>(() => needed.Plan("build")).Message);

        var declared = Packages(Package("a", "dependencies", "b"), Package("b", "devDependencies", "a"));
        declared.Write("pando.yaml", "projects: {b: {dependsOn: [a]}}");
        Assert.Contains("in a circle", Assert.Throws<UsageException>(() => declared.Plan("build")).Message);
    }

    private static InMemoryRepo Packages(params string[] packages) =>
        new("-- pnpm-workspace.yaml --\npackages: [p/*]\n" + string.Concat(packages));

    private static string Package(string name, string key, string dependency) =>
        $$$"""
            -- p/{{{name}}}/package.json --
            {"name": "{{{name}}}", "scripts": {"build": "true", "test": "true"},
             "{{{key}}}": {"{{{dependency}}}": "workspace:*"}}

            """;
}
