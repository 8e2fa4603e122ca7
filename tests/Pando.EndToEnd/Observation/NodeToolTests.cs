namespace Pando.EndToEnd.Observation;

/// <summary>Automatic caching of tsc, esbuild, Vite, Vitest, Jest and ESLint, with no config.</summary>
public class NodeToolTests
{
    private static readonly string[] Tasks = ["build", "test", "lint", "typecheck"];

    [Theory]
    [InlineData("npm")]
    [InlineData("pnpm")]
    public void Tasks_that_ran_in_one_command_hit_until_a_file_that_they_used_changes(string manager)
    {
        using var repo = NodeToolWorkspace.Create(manager);
        var runs = new AutomaticRuns(repo, Tasks);
        Assert.Equal(11, runs.Run().Misses.Length);
        Assert.Multiple(
            () => runs.AssertAllHit("In the second run"),
            () => AssertUnusedFilesDoNotCount(repo, runs),
            () => AssertOutputsComeBack(repo, runs),
            () => AssertEditsReachOnlyTheirReaders(repo, runs),
            () => AssertBreakingEditsAreCaught(runs)
        );
    }

    [Theory]
    [InlineData("npm")]
    [InlineData("pnpm")]
    public void Tasks_that_ran_in_commands_of_their_own_hit_here_and_in_a_clone(string manager)
    {
        using var repo = NodeToolWorkspace.Create(manager);
        var eachTask = Tasks.Select(task => new AutomaticRuns(repo, task)).ToList();
        foreach (var task in eachTask)
            task.Run();

        var runs = new AutomaticRuns(repo, Tasks);
        Assert.Multiple(
            () => Assert.All(eachTask, task => task.AssertAllHit("In the second run")),
            () => runs.AssertAllHit("In one command"),
            () =>
            {
                var outputs = ListOutputs(repo);
                runs.MoveToClone();
                NodeToolWorkspace.Install(repo, manager);
                runs.AssertAllHit("In a clone");
                Assert.Equal(outputs, ListOutputs(repo));
            }
        );
    }

    /// <summary>Jest asks for the metadata of every file in its package, so no file there is unused.</summary>
    private static void AssertUnusedFilesDoNotCount(Repo repo, AutomaticRuns runs)
    {
        repo.Touch("NOTES.md").Touch("packages/app/README.md").Commit();
        runs.AssertAllHit("After a commit to files that no tool reads");
    }

    private static void AssertOutputsComeBack(Repo repo, AutomaticRuns runs)
    {
        var outputs = ListOutputs(repo);
        repo.Sh("rm -r packages/*/dist");
        runs.AssertAllHit("With dist deleted");
        Assert.Equal(outputs, ListOutputs(repo));

        repo.Sh("rm -r packages/*/dist packages/*/*.tsbuildinfo packages/app/.eslintcache");
        runs.AssertAllHit("With the tools' caches deleted too");
        Assert.Equal(outputs, ListOutputs(repo));
    }

    /// <summary>The tools run with their own caches warm here, and so may skip some of their reading.</summary>
    private static void AssertEditsReachOnlyTheirReaders(Repo repo, AutomaticRuns runs)
    {
        repo.Replace("shared/banner.js", "first", "second").Touch("data/limit.json").Touch("shared/rules.cjs");
        repo.Replace("packages/incremental/src/other.ts", "first", "second");
        repo.Replace("packages/composite/src/other.ts", "first", "second");
        string[] builds = ["app:build", "cli:build", "composite:build", "incremental:build"];
        string[] readers = [.. builds, "app:lint", "app:test", "lib:lint", "lib:test"];
        runs.AssertOnlyTheseMiss("After edits", [.. readers.Order(StringComparer.Ordinal)]);
        Assert.Equal(4, repo.Exec("sh", "-c", "grep -rl --include '*.js' second packages/*/dist").Lines.Length);

        var outputs = ListOutputs(repo);
        repo.Sh("rm -r packages/*/dist");
        runs.AssertAllHit("After runs with warm caches");
        Assert.Equal(outputs, ListOutputs(repo));
    }

    private static void AssertBreakingEditsAreCaught(AutomaticRuns runs)
    {
        runs.AssertCaught("lib:test", "shared/double.cjs", "* 2", "* 4");
        runs.AssertCaught("lib:test", "data/limit.json", "10", "11");
        runs.AssertCaught("app:test", "shared/triple.js", "* 3", "* 4");
        runs.AssertCaught("app:test", "data/limit.json", "10", "11");
        runs.AssertCaught("lib:lint", "shared/rules.cjs", "off", "error");
        runs.AssertCaught("app:lint", "shared/rules.cjs", "off", "error");
        foreach (var id in (string[])["app:typecheck", "incremental:build", "composite:build"])
            runs.AssertCaught(id, "shared/globals.d.ts", "number", "string");
    }

    private static string ListOutputs(Repo repo) =>
        repo.Exec("sh", "-ec", "find packages/*/dist -type f -exec cksum {} + | sort").Exits(0).Out;
}
