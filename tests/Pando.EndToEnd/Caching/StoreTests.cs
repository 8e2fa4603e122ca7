namespace Pando.EndToEnd.Caching;

/// <summary>The local cache under damage, concurrent runs, pruning and clearing.</summary>
public class StoreTests
{
    [Theory]
    [InlineData("entries", "truncate -s 100 $1")]
    [InlineData("entries", "sed -i s/dist/dust/ $1")]
    [InlineData("entries", ": > $1")]
    [InlineData("blobs", "truncate -s 1 $1")]
    [InlineData("blobs", "printf X | dd of=$1 conv=notrunc status=none")]
    [InlineData("blobs", "rm $1")]
    public void A_damaged_entry_is_a_miss_and_is_then_whole_again(string folder, string damage)
    {
        using var repo = new Repo(Samples.Chain);
        repo.Run("build");
        Assert.Equal(
            4,
            repo.Sh($"find ../cache/*/{folder} -type f -exec sh -c '{damage}' _ {{}} ';'; rm -r */*/dist")
                .Run("build")
                .Misses.Length
        );
        Assert.Equal(4, repo.Sh("rm -r */*/dist").Run("build").Hits.Length);
        Assert.Equal("app\n", repo.Read("apps/app/dist/out"));
    }

    [Theory]
    [InlineData("touch ../cache; $PANDO run t")]
    [InlineData("PANDO_CACHE_DIR=/proc/pando $PANDO run t")]
    [InlineData("trap '' XFSZ; ulimit -S -f 64; $PANDO run t")]
    public void A_cache_that_cannot_be_written_is_a_warning(string run)
    {
        using var repo = new Repo(
            Samples.Single("command: ulimit -S -f unlimited; mkdir -p dist; seq 100000 > dist/out\noutputs: [dist/**]")
        );
        Assert.Contains("warning: results cannot be stored", repo.Exec("sh", "-c", run).Exits(0).Err);
        Assert.EndsWith("100000\n", repo.Read("p/dist/out"));
        Assert.Single(repo.Run("t").Misses);
    }

    [Fact]
    public void Two_runs_at_once_do_the_work_once()
    {
        using var repo = new Repo(Samples.Chain.Replace("mkdir -p", "echo >> $SANDBOX/runs; sleep 0.1; mkdir -p"));
        foreach (var pando in Enumerable.Range(0, 3).Select(_ => repo.Start(Artifacts.Binary, "run", "build")).ToList())
            pando.WaitForOutcome().Exits(0);
        Assert.Equal(4, repo.Read("../runs").Length);
        Assert.Equal(4, repo.Run("build").Hits.Length);
    }

    [Fact]
    public void The_least_recently_used_go_once_the_cache_is_too_large()
    {
        using var repo = new Repo(
            Samples
                .Single("command: mkdir -p dist; head -c 100000 /dev/urandom > dist/out\noutputs: [dist/**]")
                .Replace("tasks:", "cache: {maxSize: 350KB}\ntasks:")
        );
        string Use(string input) => (string)repo.Write("p/in", input).Run("t")["p:t"]["cache"]!;
        Assert.Equal(
            ["miss", "miss", "miss", "local", "miss", "local", "local", "miss"],
            "a b c a d a d b".Split(' ').Select(Use).ToList()
        );
        var info = repo.Pando("cache", "info", "--json").Json;
        Assert.Equal(3, (int)info["entries"]!);
        Assert.InRange((long)info["bytes"]!, 300_000, 350 * 1024);
        Assert.StartsWith("Removed 2 entries", repo.Pando("cache", "prune", "--max-size", "150kb").Out);
        Assert.Equal("local", Use("b"));
    }

    [Fact]
    public void Clear_takes_tasks_and_selection_flags()
    {
        using var repo = new Repo(Samples.Chain.Replace("tasks:", "tasks:\n  lint: {command: 'true', cache: true}"));
        repo.Run("build", "lint");
        repo.Pando("cache", "clear", "-t", "lint", "--only-roots").Exits(0);
        Assert.Equal(["app:lint", "tool:lint"], repo.Run("build", "lint").Misses);
        repo.Pando("cache", "clear", "-t", "lnit").IsRefused("Did you mean 'lint'?");
        repo.Write("../cache/someone-elses", "").Pando("cache", "clear").Exits(0);
        Assert.Contains("0 entries in 0 B", repo.Pando("cache", "info").Out);
        Assert.True(repo.Has("../cache/someone-elses"));
    }

    [Fact]
    public void Clearing_beside_a_run_never_spoils_it()
    {
        using var repo = new Repo(Samples.Chain);
        repo.Sh(
            """
            while [ ! -e ../over ]; do $PANDO cache clear; done & clearing=$!
            trap 'touch ../over; wait $clearing' EXIT
            for i in $(seq 30); do rm -rf */*/dist; $PANDO run build; [ "$(cat */*/dist/out | xargs)" = 'app core lib tool' ]; done
            """
        );
    }
}
