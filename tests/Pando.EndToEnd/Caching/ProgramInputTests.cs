namespace Pando.EndToEnd.Caching;

/// <summary>The program that a task runs enters its cache key.</summary>
public class ProgramInputTests
{
    [Theory]
    [InlineData("gen", "../global/node_modules/.bin/gen", true)]
    [InlineData("[env, X=1, gen]", "../my_node_modules_copy/gen", true)]
    [InlineData("gen", "tools/node_modules/.bin/gen", true)]
    [InlineData("gen", "node_modules/.bin/gen", false)]
    [InlineData("sort", "../wrappers/sort", true)]
    public void A_program_that_no_lockfile_pins_counts(string command, string program, bool hasLockfile)
    {
        var lockfile = hasLockfile ? "-- package-lock.json --\n{}" : "";
        using var repo = new Repo(Samples.Single($"command: {command}\ncache: true") + lockfile);
        repo.Env["PATH"] = $"{Path.GetDirectoryName(repo.PathOf(program))}:{repo.Env["PATH"]}";
        Install(repo, program, "echo old").Run("t");

        Assert.Single(repo.Run("t").Hits);
        Assert.Equal("new\n", Install(repo, program, "echo new").Run("t").OutputOf("p:t"));
    }

    [Fact]
    public void A_pinned_program_counts_by_its_lockfile_however_narrow_the_inputs()
    {
        using var repo = new Repo(Samples.Single("command: gen\ncache: true\ninputs: [in]") + "-- yarn.lock --");
        repo.Env["PANDO_OBSERVE"] = "off";
        Install(repo, "node_modules/.bin/gen", "# as on one machine").Run("t");

        Assert.Single(Install(repo, "node_modules/.bin/gen", "# as on another").Run("t").Hits);
        Assert.Single(repo.Touch("yarn.lock").Run("t").Misses);
    }

    [Theory]
    [InlineData("ln -s ../lib/node_modules/@x/gen/cli ../bin/gen")]
    [InlineData("""printf '#!/bin/sh\nexec "$(dirname "$0")/../lib/node_modules/@x/gen/cli"' > ../bin/gen""")]
    public void A_global_package_counts_though_its_launcher_stays_the_same(string makeLauncher)
    {
        using var repo = new Repo(
            """
            -- pando.yaml --
            tasks: {t: {cache: true}}
            -- p/package.json --
            {"scripts": {"t": "env X=1 gen"}}
            -- ../lib/node_modules/@x/gen/package.json --
            {"version": "1.0.0"}
            """
        );
        Install(repo, "../lib/node_modules/@x/gen/cli", "true");
        repo.Sh($"mkdir ../bin; {makeLauncher}; chmod +x ../bin/gen").Run("t");

        Assert.Single(repo.Run("t").Hits);
        repo.Replace("../lib/node_modules/@x/gen/package.json", "1.0.0", "2.0.0");
        Assert.Contains("  tool gen's package changed", repo.Pando("why", "p:t").Lines);
    }

    [Fact]
    public void A_program_that_was_hoisted_from_another_package_counts()
    {
        using var repo = new Repo(
            """
            -- pando.yaml --
            tasks: {t: {cache: true}}
            -- package.json --
            {"workspaces": ["p"]}
            -- package-lock.json --
            {"packages": {}}
            -- p/package.json --
            {"scripts": {"t": "gen"}}
            -- node_modules/gen/package.json --
            {"version": "1.0.0"}
            """
        );
        Install(repo, "node_modules/gen/cli", "true");
        repo.Sh("mkdir node_modules/.bin; ln -s ../gen/cli node_modules/.bin/gen").Run("t");

        Assert.Single(repo.Run("t").Hits);
        Assert.Single(repo.Replace("node_modules/gen/package.json", "1.0.0", "2.0.0").Run("t").Misses);
    }

    private static Repo Install(Repo repo, string path, string script) =>
        repo.Write(path, $"#!/bin/sh\n{script}\n").Sh($"chmod +x {path}");
}
