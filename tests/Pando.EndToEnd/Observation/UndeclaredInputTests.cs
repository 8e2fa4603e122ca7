using static Pando.EndToEnd.Observation.ShellTask;

namespace Pando.EndToEnd.Observation;

/// <summary>What was observed reaches <c>pando inputs</c>, <c>--affected</c> and <c>watch</c>.</summary>
public class UndeclaredInputTests
{
    private const string Watching = "Watching for changes";

    [Theory]
    [InlineData(Auto)]
    [InlineData(Declared)]
    public void Inputs_lists_checks_and_writes_what_nothing_declares(string keys)
    {
        using var repo = Create("cat in ../shared ~/.settings; test -e ../absent || echo > ../made.local", keys);
        repo.Write("../.settings", "").Pando("inputs", "--check").Exits(0);
        Assert.False(repo.Has("made.local"));
        repo.Misses();

        Assert.Equal([Id, "  shared"], repo.Pando("inputs").Exits(0).Lines[..2]);
        Assert.Equal("""[{"id":"p:t","undeclared":["shared"]}]""", ListAsJson(repo));
        Assert.Contains("pando inputs --write", repo.Pando("inputs", "t", "--check").Exits(1).Err);
        Assert.False(repo.Has("pando.inputs.yaml"));

        repo.Pando("inputs", "--write").Exits(0);
        Assert.Contains("shared", repo.Read("pando.inputs.yaml"));
        repo.Pando("inputs", "--check").Exits(0);

        repo.Run("t");
        repo.Pando("inputs", "--check").Exits(0);
    }

    [Fact]
    public void Inputs_follows_the_entry_that_last_hit()
    {
        using var repo = Create("cat ../$(cat ../shared)", files: "-- one --\n\n-- two --\n");
        repo.Misses();
        repo.Write("shared", "two").Misses();

        repo.Write("shared", "one").Hits();

        Assert.Equal("""[{"id":"p:t","undeclared":["one","shared"]}]""", ListAsJson(repo));
    }

    [Theory]
    [InlineData(Auto)]
    [InlineData(Declared)]
    public void The_check_fails_after_a_remote_hit_too(string keys)
    {
        using var repo = Create("cat ../shared", keys);
        repo.StartRemoteStore("folder");
        repo.Misses();

        repo.CloneTo("second").HitsRemotely();

        Assert.Contains("shared", repo.Pando("inputs", "--check").Exits(1).Out);
    }

    [Fact]
    public void Recorded_inputs_count_in_a_clone_that_observes_nothing()
    {
        using var repo = Create("cat ../shared", Declared);
        repo.Misses();
        repo.Pando("inputs", "--write").Exits(0);

        repo.Commit().CloneTo("second").Env["PANDO_OBSERVE"] = "off";
        repo.MissesOnce();

        Assert.Equal("two", repo.Write("shared", "two").MissesOnce());
        Assert.Equal(["p"], repo.Affected("--base", "HEAD"));
        Assert.Equal([Id], repo.Run("t", "--affected", "--base", "HEAD", "--partitions", "1").Ids);
    }

    [Theory]
    [InlineData("shared", true)]
    [InlineData("absent", true)]
    [InlineData("listed/new", true)]
    [InlineData("unread", false)]
    public void Affected_uses_what_this_checkout_has_observed(string file, bool isAffected)
    {
        using var repo = Create("cat ../shared; test -e ../absent || ls ../listed", files: "-- listed/old --\n");
        Assert.Empty(repo.AffectedBy(file));

        repo.Misses();

        Assert.Equal(isAffected ? ["p"] : [], repo.AffectedBy(file));
    }

    [Fact]
    public void Partitions_and_the_matrix_do_not_use_it()
    {
        using var repo = Create("cat ../shared");
        repo.Misses();
        repo.Touch("shared");

        Assert.Equal([Id], repo.Run("t", "--affected").Ids);
        Assert.Empty(repo.Run("t", "--affected", "--partitions", "2", "--partition", "1").Ids);
        Assert.Empty(repo.Run("t", "--affected", "--partitions", "2", "--partition", "2").Ids);
        Assert.Empty(repo.Pando("matrix", "t", "--affected").Exits(0).Json["include"]!.AsArray());
    }

    [Theory]
    [InlineData(Auto)]
    [InlineData(Declared)]
    public void Watch_follows_the_files_that_the_last_round_read(string keys)
    {
        using var repo = Create("cat ../$(cat ../shared) > made.local", keys, "-- one --\n1\n-- data/two --\n2");
        var watch = new BackgroundRun(repo, "watch", "t");
        watch.WaitFor(Watching);

        repo.Sh("echo data/two > $TMPDIR/new; mv $TMPDIR/new shared");
        watch.WaitFor(Watching, count: 2);
        Assert.Equal("2", repo.Read("p/made.local").Trim());

        repo.Sh("echo edited > $TMPDIR/new; mv $TMPDIR/new data/two");
        watch.WaitFor(Watching, count: 3);
        Assert.Equal("edited\n", repo.Read("p/made.local"));
        Assert.Equal(130, watch.Interrupt());
    }

    private static string ListAsJson(Repo repo) =>
        repo.Pando("inputs", "--json").Exits(0).Json["tasks"]!.ToJsonString();
}
