namespace Pando.EndToEnd.Observation;

/// <summary>Runs tasks under <c>--auto-cache</c>, and checks which of them hit.</summary>
internal sealed class AutomaticRuns(Repo repo, params string[] tasks)
{
    public RunExport Run(params string[] flags) => repo.Run([.. tasks, "--auto-cache", .. flags]);

    public void AssertAllHit(string when) => AssertOnlyTheseMiss(when);

    /// <summary>A failure quotes <c>pando why</c>, which has nothing to say once the new run is stored.</summary>
    public void AssertOnlyTheseMiss(string when, params string[] ids)
    {
        var unexpected = ListOthersThanHits(Run("--dry-run")).Except(ids);
        var reasons = string.Concat(unexpected.Select(id => repo.Pando("why", id, "--auto-cache").Out));
        var run = Run();
        var misses = ListOthersThanHits(run);
        Assert.True(
            misses.SequenceEqual(ids),
            $"{when}, [{string.Join(", ", misses)}] ran, not [{string.Join(", ", ids)}]\n{reasons}{run.Outcome.Err}"
        );
    }

    /// <summary>Makes an edit that must fail a task, and takes it back.</summary>
    public void AssertCaught(string id, string file, string before, string after)
    {
        repo.Replace(file, before, after);
        try
        {
            var outcome = repo.Pando("run", id, "--auto-cache");
            Assert.True(outcome.ExitCode == 1, $"{id} passed after an edit to {file}\n{outcome.Out}{outcome.Err}");
            Assert.Contains(id, outcome.Out + outcome.Err);
        }
        finally
        {
            repo.Replace(file, after, before);
        }
    }

    /// <summary>Moves on to a clone at another path, which shares the cache.</summary>
    public void MoveToClone()
    {
        repo.CloneTo("other/place");
        repo.Env["PANDO_CACHE_DIR"] = repo.Cache;
    }

    private static string[] ListOthersThanHits(RunExport run) =>
        [.. run.Ids.Except(run.Hits).Order(StringComparer.Ordinal)];
}
