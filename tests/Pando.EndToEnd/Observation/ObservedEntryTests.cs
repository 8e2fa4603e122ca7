using static Pando.EndToEnd.Observation.ShellTask;

namespace Pando.EndToEnd.Observation;

/// <summary>How <c>observe</c>, the flags of a run and <c>pando cache</c> treat the entries of observed runs.</summary>
public class ObservedEntryTests
{
    /// <summary>The temporary folder is no input, so a test can change the result behind pando's back.</summary>
    private const string ReadsHiddenFile = "cat ../shared $TMPDIR/hidden";

    [Fact]
    public void An_entry_that_was_stored_unobserved_hits_until_force_replaces_it()
    {
        using var repo = Create("cat ../shared", Declared);
        Assert.False(IsObserved(repo.Misses("--observe", "off")));
        Assert.False(IsObserved(repo.Write("shared", "two").Hits()));

        Assert.True(IsObserved(repo.Run("t", "--force")));

        Assert.True(IsObserved(repo.Hits()));
        Assert.True(IsObserved(repo.Hits("--observe", "off")));
        repo.Write("shared", "three").Misses();
    }

    [Theory]
    [InlineData("flag")]
    [InlineData("variable")]
    [InlineData("config")]
    [InlineData("task")]
    public void An_entry_that_was_stored_unobserved_misses_if_observing_is_required(string source)
    {
        using var repo = Create("cat ../shared", Declared);
        repo.Misses("--observe", "off");

        string[] flags = source == "flag" ? ["--observe", "required"] : [];
        if (source == "variable")
            repo.Env["PANDO_OBSERVE"] = "required";
        if (source == "config")
            repo.Write("pando.yaml", $"observe: required\n{repo.Read("pando.yaml")}");
        if (source == "task")
            repo.AddKey("observe: required");

        Assert.Contains("not observed in full", repo.Pando(["why", Id, .. flags]).Exits(0).Out);
        repo.MissesOnce(flags);
    }

    [Fact]
    public void A_task_with_observing_off_is_cached_by_what_is_declared()
    {
        using var repo = Create("cat ../shared > made.local", $"{Declared}\nobserve: off");
        Assert.False(IsObserved(repo.Misses()));

        repo.Write("shared", "two").Delete("p/made.local").Hits();

        Assert.False(repo.Has("p/made.local"));
    }

    [Theory]
    [InlineData(Auto, "one")]
    [InlineData(Declared, "one")]
    [InlineData(Declared, "two")]
    public void Force_replaces_and_a_failure_withdraws_only_the_entry_that_matches(string keys, string forced)
    {
        using var repo = Create(ReadsHiddenFile, keys).Write("../tmp/hidden", " bad");
        var other = forced == "one" ? "two" : "one";
        repo.Misses();
        repo.Write("shared", "two").Misses();

        repo.Write("shared", forced).Write("../tmp/hidden", " good").Run("t", "--force");
        Assert.Equal($"{forced} good", repo.Hits().OutputOf(Id).Trim());

        repo.Delete("../tmp/hidden").Run(1, "t", "--force");
        repo.Run(1, "t");
        Assert.Equal($"{other} bad", repo.Write("shared", other).Hits().OutputOf(Id).Trim());
    }

    [Fact]
    public void Force_replaces_an_entry_after_the_head_of_its_slot_was_stored_unobserved()
    {
        using var repo = Create(ReadsHiddenFile, Declared).Write("../tmp/hidden", " bad");
        repo.Misses();
        repo.Write("shared", "two").Misses();
        repo.Run("t", "--force", "--observe", "off");

        repo.Write("../tmp/hidden", " good").Run("t", "--force");
        repo.Write("shared", "three").Misses();

        Assert.Equal("two good", repo.Write("shared", "two").Hits().OutputOf(Id).Trim());
    }

    [Theory]
    [InlineData(Auto)]
    [InlineData(Declared)]
    public void A_dry_run_predicts_from_the_observed_inputs_and_changes_nothing(string keys)
    {
        using var repo = Create("echo > $(cat ../shared).local", keys);
        repo.Misses();
        repo.Write("shared", "two").Misses("--dry-run");
        Assert.Equal((true, false), (repo.Has("p/one.local"), repo.Has("p/two.local")));

        repo.Misses();
        repo.Write("shared", "one").Hits("--dry-run");
        Assert.Equal((false, true), (repo.Has("p/one.local"), repo.Has("p/two.local")));
    }

    [Fact]
    public void Pruning_keeps_the_index_of_the_entries_that_stay_and_clearing_removes_all()
    {
        using var repo = Create("cat ../shared; head -c 300000 /dev/urandom > made.local");
        repo.Misses();
        repo.Write("shared", "two").Misses();

        repo.Pando("cache", "prune").Exits(0);
        repo.Write("shared", "one").Hits();
        repo.Write("shared", "two").Hits();

        repo.Pando("cache", "prune", "--max-size", "400KB").Exits(0);
        repo.Delete("p/made.local").Hits();
        repo.Write("shared", "one").Misses();

        repo.Pando("cache", "clear", "-t", "t").Exits(0);
        Assert.Equal(0, (int)repo.Pando("cache", "info", "--json").Exits(0).Json["entries"]!);
        repo.MissesOnce();
    }

    private static bool IsObserved(RunExport run) => (bool)run[Id]["observed"]!;
}
