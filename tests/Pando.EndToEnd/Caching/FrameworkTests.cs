namespace Pando.EndToEnd.Caching;

/// <summary>The environment variables and .env files of a web framework enter the cache key.</summary>
public class FrameworkTests
{
    private const string Secret = "s3cr3t-value";
    private const string Packages = """
        -- .gitignore --
        .env
        .env*.local
        -- package.json --
        {"workspaces": ["p/*"]}
        -- p/web/package.json --
        {"name": "web", "scripts": {"test": "echo ${VITE_URL:+seen}"}, "devDependencies": {"vitest": "3"}}
        -- p/web/src/a.js --
        -- p/plain/package.json --
        {"name": "plain", "scripts": {"test": "true"}}
        -- p/plain/src/a.js --

        """;

    [Theory]
    [InlineData("pando.yaml", "tasks: {test: {cache: true}}")]
    [InlineData("pando.yaml", "tasks: {test: {cache: true, inputs: [src/**]}}")]
    [InlineData("pando.yaml", "tasks: {test: {cache: true, inputs: [src/**], command: 'echo ${VITE_URL:+seen}'}}")]
    [InlineData("turbo.json", """{"tasks": {"test": {"inputs": ["src/**"]}}}""")]
    public void Its_variables_and_env_files_count_whichever_config_caches_the_task(string file, string config)
    {
        using var repo = new Repo($"{Packages}-- {file} --\n{config}");
        repo.Run("test");
        repo.Env["VITE_URL"] = Secret;
        var withVariable = repo.Run("test");
        Assert.Equal(["web:test"], withVariable.Misses);
        Assert.Equal("seen\n", withVariable.OutputOf("web:test"));

        foreach (var name in new[] { ".env", ".env.production.local" })
        {
            repo.Write($"p/web/{name}", $"KEY={Secret}").Write($"p/plain/{name}", "");
            Assert.DoesNotContain(Secret, repo.Pando("why", "web:test").Out);
            Assert.Equal(["web:test"], repo.Run("test").Misses);
        }

        Assert.Empty(repo.Run("test").Misses);
        repo.Exec("grep", "-r", Secret, repo.Cache, ".pando").Exits(1);
    }

    [Theory]
    [InlineData("")]
    [InlineData("checks: {tests: {command: 'true', cache: true, inputs: [src/**]}}")]
    [InlineData("tasks: {test: {command: 'true', cache: true, inputs: [src/**]}}")]
    public void They_count_for_a_check(string config)
    {
        using var repo = new Repo($"{Packages}-- pando.yaml --\n{config}");
        repo.Check(0, "--only", "tests");
        Assert.Equal(["web:tests"], repo.Write("p/web/.env.local", "").Check(0, "--only", "tests").Misses);
        repo.Env["VITE_URL"] = "x";
        Assert.Equal(["web:tests"], repo.Check(0, "--only", "tests").Misses);
    }

    [Fact]
    public void A_command_shows_its_framework_where_no_manifest_does()
    {
        using var repo = new Repo(
            Packages
                + """
                -- pando.yaml --
                projects: {site: {path: site, tasks: {build: {command: astro build}}}}
                tasks: {build: {cache: true}}
                -- site/index.html --
                -- p/plain/package.json --
                {"name": "plain", "scripts": {"build": "env astro build"}}
                """
        );
        repo.Install("astro", "true").Run("build");
        repo.Env["PUBLIC_URL"] = "x";
        Assert.Equal(["plain:build", "site:build"], repo.Run("build").Misses);
        Assert.Equal(["site:build"], repo.Write("site/.env", "").Run("build").Misses);
    }

    [Fact]
    public void A_config_file_moves_the_env_files_and_an_exclusion_opts_out()
    {
        using var repo = new Repo(
            Packages
                + """
                -- pando.yaml --
                tasks: {test: {cache: true, envInputs: ["!VITE_SHA"]}}
                -- p/web/vite.config.ts --
                export default {envDir: "../..", envPrefix: ["VITE_", "APP_"]}
                """
        );
        repo.Run("test");
        Assert.Equal(["web:test"], repo.Write(".env.local", "").Run("test").Misses);
        repo.Env["APP_URL"] = "x";
        Assert.Equal(["web:test"], repo.Run("test").Misses);
        repo.Env["VITE_SHA"] = "x";
        Assert.Empty(repo.Run("test").Misses);
        Assert.Equal(["web"], repo.Write(".env.production", "").Affected());
    }

    [Fact]
    public void The_mode_counts_only_where_the_task_sees_it()
    {
        using var repo = new Repo(Packages + "-- turbo.json --\n" + """{"tasks": {"test": {}}}""");
        repo.Run("test");
        repo.Env["NODE_ENV"] = "development";
        Assert.Empty(repo.Run("test").Misses);
        repo.Replace("turbo.json", "{}", """{"passThroughEnv": ["NODE_ENV"]}""");
        Assert.Equal(["web:test"], repo.Run("test").Misses);
    }
}
