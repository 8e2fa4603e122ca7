using static Pando.EndToEnd.Observation.ShellTask;

namespace Pando.EndToEnd.Observation;

/// <summary>The look-up by observed inputs, through each kind of remote cache.</summary>
public class ObservedRemoteTests
{
    private const string ReadsChosenFile = "mkdir -p made; cat ../$(cat ../shared) > made/out; ln -s out made/link";
    private const string Choices = "-- one --\n1\n-- two --\n2\n";

    [Theory]
    [InlineData("folder", null)]
    [InlineData("folder", "key")]
    [InlineData("http", "key")]
    [InlineData("turbo", "key")]
    [InlineData("s3", "key")]
    public void Another_machine_finds_each_variant_of_a_key(string kind, string? signingKey)
    {
        using var repo = Create(ReadsChosenFile, Auto, Choices);
        repo.Write("p/declared.sh", "cat ../$(cat ../shared) > declared.local");
        repo.Replace("pando.yaml", "tasks:\n", "tasks:\n  declared: {command: sh declared.sh, cache: true}\n");
        repo.Write(".gitignore", "made/\n*.local\n").Commit().StartRemoteStore(kind);
        repo.KeepOnly("sh", "cat", "mkdir", "ln", "git").Env["PANDO_SIGNING_KEY"] = signingKey;
        string[] both = ["p:declared", Id];
        (string Change, string Made)[] variants = [("", "1"), ("echo two > shared", "2"), ("echo 3 > one", "3")];

        // Each variant comes from a machine of its own, which must keep what the others listed.
        foreach (var (index, variant) in variants.Index())
            Assert.Equal(both, repo.CloneTo($"writer{index}").Sh(variant.Change).Run("t", "declared").Misses);

        repo.CloneTo("deep/reader").Env["PANDO_REMOTE_MODE"] = "read";
        foreach (var (change, made) in variants)
        {
            var run = repo.Reset().Sh(change).Run("t", "declared");
            Assert.Equal(both, run.RemoteHits);
            Assert.Empty(run.Outcome.Warnings);
            Assert.Equal((made, made), (repo.Read("p/made/link").Trim(), repo.Read("p/declared.local").Trim()));
        }

        Assert.Equal(both, repo.Reset().Run("t", "declared").Hits);
        Assert.Equal(both, repo.Write("one", "4").Run("t", "declared").Misses);
    }

    [Fact]
    public void An_index_that_was_signed_with_another_key_is_refused()
    {
        using var repo = Create("cat ../shared");
        repo.StartRemoteStore("folder");
        repo.Env["PANDO_SIGNING_KEY"] = "first";
        repo.Misses();

        repo.CloneTo("second").Env["PANDO_SIGNING_KEY"] = "second";

        Assert.Contains("cannot be used", Assert.Single(repo.Misses().Outcome.Warnings));
    }

    [Fact]
    public void A_local_hit_is_sent_to_a_store_that_has_only_another_variant()
    {
        using var repo = Create("cat ../shared");
        repo.Misses();
        repo.StartRemoteStore("folder");
        repo.CloneTo("second").Write("shared", "two").Misses();

        repo.Root = repo.PathOf("../repo");
        repo.Env["PANDO_CACHE_DIR"] = repo.Cache;
        repo.Hits();

        repo.CloneTo("third").HitsRemotely();
        repo.Write("shared", "two").HitsRemotely();
    }

    [Theory]
    [InlineData(Auto)]
    [InlineData(Declared)]
    public void Force_replaces_a_variant_and_an_index_keeps_the_others(string keys)
    {
        using var repo = Create("cat ../$(cat ../shared) $TMPDIR/hidden", keys, Choices).Write("../tmp/hidden", "bad");
        repo.StartRemoteStore("folder");
        repo.Misses();
        repo.Write("shared", "two").Misses();

        repo.CloneTo("second").Write("shared", "two").Write("../tmp/hidden", "good").Run("t", "--force");

        Assert.Contains("good", repo.CloneTo("third").Write("shared", "two").HitsRemotely().OutputOf(Id));
        if (keys == Auto)
            repo.Write("shared", "one").HitsRemotely();
    }

    [Fact]
    public void An_entry_that_a_failure_withdrew_does_not_come_back_with_the_next_variant()
    {
        using var repo = Create("cat ../shared $TMPDIR/hidden").Write("../tmp/hidden", "");
        repo.StartRemoteStore("folder");
        repo.Misses();
        repo.CloneTo("second").Delete("../tmp/hidden").Run(1, "t", "--force");

        repo.CloneTo("third").Write("../tmp/hidden", "").Write("shared", "two").Misses();

        repo.CloneTo("fourth").Misses();
    }
}
