namespace Pando.EndToEnd.Configuration;

/// <summary>A Turborepo workspace runs from its turbo.json.</summary>
public class TurboTests
{
    private const string Packages = """
        -- package.json --
        {"workspaces": ["packages/*"], "scripts": {"codegen": "true"}}
        -- packages/ui/package.json --
        {"name": "ui", "scripts": {"build": "mkdir -p dist; echo \"[$API] [$TOKEN] [$STRAY]\" | tee dist/out", "test": "true"}}
        -- packages/glue/package.json --
        {"name": "glue", "dependencies": {"ui": "*"}}
        -- packages/web/package.json --
        {"name": "web", "dependencies": {"glue": "*", "next": "15"}, "scripts": {"build": "mkdir -p .next; touch .next/a", "test": "true", "lint": "true"}}

        """;

    [Fact]
    public void Tasks_follow_turbos_graph_through_packages_with_no_script()
    {
        using var repo = new Repo(
            Packages
                + """
                -- turbo.json --
                {"tasks": {
                  "build": {"dependsOn": ["^build"], "outputs": ["dist/**"]}, // as usual
                  "lint": {"dependsOn": ["^build"]},
                  "web#lint": {"dependsOn": ["ui#test", "//#codegen"], "cache": false},
                  "//#codegen": {},
                  "test": {},
                }}
                -- packages/web/turbo.json --
                {"extends": ["//"], "tasks": {"build": {"outputs": ["$TURBO_EXTENDS$", ".next/**"]}}}
                """
        );
        var built = repo.Run("build");
        Assert.Equal(["ui:build", "web:build"], built.Ids);
        Assert.Equal("""["ui:build"]""", built["web:build"]["dependencies"]!.ToJsonString());
        Assert.Equal(2, repo.Sh("rm -r packages/web/.next").Run("build").Hits.Length);
        Assert.True(repo.Has("packages/web/.next/a"));
        Assert.Equal(["web:test"], repo.Run("web:test").Ids);
        Assert.Equal(["//:codegen", "ui:test", "web:lint"], repo.Run("web:lint").Ids.Order(StringComparer.Ordinal));
        Assert.Equal(["ui:build"], repo.Run("lint", "-p", "glue").Ids);
        Assert.Equal(3, repo.Reset().Touch("turbo.json").Affected().Length);
    }

    [Theory]
    [InlineData(
        """{"globalDependencies": ["shared.env"], "tasks": {"build": {"env": ["API"], "passThroughEnv": ["TOKEN"], "inputs": ["$TURBO_DEFAULT$", "!*.md", "$TURBO_ROOT$/a.txt"], "outputs": ["dist/**", ".next/**"]}}}""",
        ""
    )]
    [InlineData(
        """{"globalDotEnv": ["shared.env"], "pipeline": {"build": {"dependsOn": ["$API"], "inputs": ["src/**", "../../a.txt"], "outputs": ["dist/**", ".next/**"]}}}""",
        "stray"
    )]
    public void Inputs_and_variables_count_as_they_do_for_turbo(string config, string stray)
    {
        using var repo = new Repo(Packages + $"-- turbo.json --\n{config}");
        repo.Env["API"] = "api";
        repo.Env["TOKEN"] = "token";
        repo.Env["STRAY"] = "stray";
        Assert.Equal($"[api] [token] [{stray}]\n", repo.Run("build").OutputOf("ui:build"));
        repo.Env["TOKEN"] = "other";
        Assert.Contains("ui:build", repo.Touch("packages/ui/README.md").Run("build").Hits);
        repo.Env["NEXT_PUBLIC_URL"] = "x";
        Assert.Equal(["web:build"], repo.Run("build").Misses);
        repo.Env["API"] = "other";
        Assert.Equal(2, repo.Run("build").Misses.Length);
        Assert.Equal(2, repo.Touch("shared.env").Run("build").Misses.Length);
        Assert.Equal(2, repo.Touch("a.txt").Run("build").Misses.Length);
    }
}
