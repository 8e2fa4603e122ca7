namespace Pando.EndToEnd.Caching;

/// <summary>The warning about an input pattern that matches no file.</summary>
public class UnmatchedInputTests
{
    private const string Packages = """
        -- package.json --
        {"workspaces": ["p/*"]}
        -- p/a/package.json --
        {"name": "a", "scripts": {"t": "true", "generate": "mkdir -p made && touch made/file"}}
        -- p/b/package.json --
        {"name": "b", "scripts": {"t": "true"}}
        -- p/b/src/index.js --

        """;

    [Theory]
    [InlineData("pando.yaml", "tasks:\n  t: {cache: true, inputs: [src/**, scr/**]}", "pando.yaml:2")]
    [InlineData("pando.yaml", "tasks: {t: {cache: true}}\nsharedInputs: [scr/**]", "pando.yaml:2")]
    [InlineData("pando.yaml", "tasks: {t: {cache: true}}\nprojects: {a: {inputs: [scr/**]}}", "pando.yaml:2")]
    [InlineData("turbo.json", """{"tasks": {"t": {"inputs": ["scr/**", ".env*"]}}}""", "turbo.json:1")]
    [InlineData("turbo.json", """{"globalDependencies": ["scr/**", "**/.env.*"], "tasks": {"t": {}}}""", "turbo.json")]
    public void A_pattern_that_matches_nothing_gets_one_warning_on_a_hit_too(string file, string config, string place)
    {
        using var repo = new Repo($"{Packages}-- {file} --\n{config}");

        var miss = repo.Run("t");
        var hit = repo.Run("t");

        Assert.StartsWith($"warning: {place}: the input pattern 'scr/**'", Assert.Single(miss.Outcome.Warnings));
        Assert.Equal(2, hit.Hits.Length);
        Assert.Equal(miss.Outcome.Warnings, hit.Outcome.Warnings);
    }

    [Theory]
    [InlineData("t: {inputs: [src/**]}")]
    [InlineData("t: {inputs: [$default, '!absent', .env.local, obj/settings]}")]
    [InlineData("t: {inputs: [made/**], dependsOn: [generate]}")]
    [InlineData("t: {inputs: [made/**]}, generate: {outputs: [made/**]}")]
    public void One_that_matches_in_another_project_or_is_rightly_absent_gets_none(string tasks)
    {
        using var repo = new Repo($"{Packages}-- pando.yaml --\ntasks: {{{tasks}}}");

        Assert.Empty(repo.Pando("run", "t", "-p", "a", "--dry-run").Exits(0).Warnings);
        Assert.Empty(repo.Run("t", "-p", "a").Outcome.Warnings);
    }
}
