using static Pando.EndToEnd.Observation.ShellTask;

namespace Pando.EndToEnd.Observation;

/// <summary>What a task was seen to write is restored and cleared away, and no file of the user's is lost.</summary>
public class ObservedOutputTests
{
    private const string SnapshotTest = "test -e snapshot || cat in > snapshot; cmp in snapshot";

    [Theory]
    [InlineData(Auto)]
    [InlineData(Declared)]
    public void Files_links_and_folders_that_nothing_declares_are_restored(string keys)
    {
        using var repo = Create(
            "mkdir -p ../made/empty; cat in > ../made/a; chmod +x ../made/a; ln -s a ../made/link; "
                + "echo b > b.tmp; mv b.tmp b.local; echo c > c",
            keys
        );
        repo.Misses();

        repo.Sh("rm -r made p/b.local p/c").Hits();

        repo.Sh("test -d made/empty; test -x made/a; test $(readlink made/link) = a; test ! -e p/b.tmp");
        Assert.Equal("one b\n c\n", $"{repo.Read("made/a")} {repo.Read("p/b.local")} {repo.Read("p/c")}");
    }

    [Theory]
    [InlineData(Auto, "dist")]
    [InlineData(Auto, "made")]
    [InlineData(Declared, "dist")]
    [InlineData(Declared, "made")]
    public void Stale_outputs_go_before_a_run_and_on_a_hit(string keys, string folder)
    {
        using var repo = Create($"mkdir -p {folder}; echo > {folder}/$(cat ../shared); ls {folder}", keys);
        repo.MissesOnce();

        Assert.Equal("two", repo.Write("shared", "two").MissesOnce());

        repo.Write("shared", "one").Hits();
        Assert.Equal((true, false), (repo.Has($"p/{folder}/one"), repo.Has($"p/{folder}/two")));
    }

    [Theory]
    [InlineData("", "echo mine > p/one.out")]
    [InlineData("", "git add p/one.out")]
    [InlineData("echo mine > p/one.out", "")]
    public void A_stale_output_that_was_edited_is_tracked_or_was_there_first_stays(string before, string after)
    {
        using var repo = Create("echo made > $(cat in).out").Sh(before);
        repo.Misses();
        var content = repo.Sh(after).Read("p/one.out");

        repo.Write("p/in", "two").MissesOnce();

        Assert.Equal(content, repo.Read("p/one.out"));
    }

    [Fact]
    public void A_file_of_the_users_in_a_folder_that_the_task_made_stays()
    {
        using var repo = Create("mkdir -p $(cat in); echo > $(cat in)/made");
        repo.Misses();

        repo.Write("p/one/mine", "").Write("p/in", "two").MissesOnce();

        Assert.Equal((true, false), (repo.Has("p/one/mine"), repo.Has("p/one/made")));
    }

    [Fact]
    public void A_pattern_in_outputs_keeps_a_file_from_being_stored_restored_or_deleted()
    {
        using var repo = Create("echo > kept; echo > $(cat in).log", $"{Auto}\noutputs: ['!*.log']");
        repo.Misses();
        repo.Write("p/in", "two").Misses();

        repo.Sh("rm p/kept p/two.log").Hits();

        Assert.Equal((true, true, false), (repo.Has("p/kept"), repo.Has("p/one.log"), repo.Has("p/two.log")));
    }

    [Fact]
    public void A_tools_cache_is_not_restored()
    {
        using var repo = Create("mkdir -p __pycache__; date +%N > __pycache__/a");
        repo.MissesOnce();

        repo.Delete("p/__pycache__").Hits();

        Assert.False(repo.Has("p/__pycache__"));
    }

    [Fact]
    public void A_new_snapshot_is_never_deleted_and_an_edit_to_it_misses()
    {
        using var repo = Create(SnapshotTest);
        repo.MissesOnce();

        repo.Write("p/in", "two").Run(1, "t");
        Assert.Equal("one", repo.Read("p/snapshot"));

        repo.Write("p/in", "one").Write("p/snapshot", "mine").Run(1, "t");
        Assert.Equal("mine", repo.Read("p/snapshot"));
    }

    [Fact]
    public void An_older_entry_does_not_replace_a_snapshot_that_would_fail_the_task()
    {
        using var repo = Create(SnapshotTest);
        repo.Misses();
        repo.Delete("p/snapshot").Write("p/in", "two").Misses();

        repo.Commit().Write("p/in", "one").Run(1, "t");

        Assert.Equal("two", repo.Read("p/snapshot"));
    }

    [Fact]
    public void An_ignored_file_that_is_written_only_if_it_is_missing_keeps_the_users_edit()
    {
        using var repo = Create("test -e settings.local || echo default > settings.local; cat settings.local");
        repo.MissesOnce();

        Assert.Equal("mine", repo.Write("p/settings.local", "mine").MissesOnce());

        repo.Touch("p/t.sh").MissesOnce();
        Assert.Equal("mine", repo.Read("p/settings.local"));
    }

    [Fact]
    public void A_rewritten_file_must_be_as_the_task_found_it_or_left_it()
    {
        using var repo = Create("text=$(cat state.local); echo $text | tr a-z A-Z > state.local");
        repo.Write("p/state.local", "found").MissesOnce();

        repo.Write("p/state.local", "found").Hits();
        Assert.Equal("FOUND\n", repo.Read("p/state.local"));

        repo.Write("p/state.local", "other").MissesOnce();
        Assert.Equal("OTHER\n", repo.Read("p/state.local"));

        repo.Write("p/t.sh", "").MissesOnce();
        Assert.True(repo.Has("p/state.local"));
    }

    [Fact]
    public void A_tracked_file_that_is_rewritten_as_it_was_is_only_an_input()
    {
        using var repo = Create("text=$(cat in); printf %s $text | tr A-Z a-z > in");
        repo.MissesOnce();

        repo.Write("p/in", "ONE").Misses();

        Assert.Equal("one", repo.Read("p/in"));
    }

    [Fact]
    public void A_tracked_file_that_the_task_makes_executable_is_so_after_every_run()
    {
        using var repo = Create("chmod +x in");
        repo.Run("t");
        repo.Run("t");

        repo.Reset().Run("t");

        repo.Sh("test -x p/in");
    }

    [Fact]
    public void A_log_is_restored_only_if_it_is_missing()
    {
        using var repo = Create("cat in >> log.local");
        repo.MissesOnce();

        repo.Write("p/log.local", "mine").Hits();
        Assert.Equal("mine", repo.Read("p/log.local"));

        repo.Delete("p/log.local").Hits();
        Assert.Equal("one", repo.Read("p/log.local"));
    }

    [Fact]
    public void A_log_that_was_there_before_the_run_is_not_left_missing()
    {
        using var repo = Create("cat in >> log.local");
        repo.Misses();
        repo.Write("p/in", "two").MissesOnce();

        repo.Delete("p/log.local").Run("t");

        Assert.EndsWith("two", repo.Read("p/log.local"));
    }

    [Fact]
    public void A_task_that_deletes_a_file_hits_only_while_it_is_absent()
    {
        using var repo = Create("rm -f ../junk");
        repo.Write("junk", "").MissesOnce();

        repo.Write("junk", "").Misses();

        Assert.False(repo.Has("junk"));
    }

    [Fact]
    public void What_a_failed_run_left_is_gone_before_the_next()
    {
        using var repo = Create("echo > $(cat in).local; test $(cat in) = two");
        repo.Run(1, "t");

        repo.Write("p/in", "two").MissesOnce();

        Assert.False(repo.Has("p/one.local"));
    }

    [Theory]
    [InlineData(Auto, Auto, "made")]
    [InlineData(Auto, Declared, "made")]
    [InlineData(Declared, Declared, "made.local")]
    public void A_dependent_follows_the_undeclared_outputs_of_its_dependency(string maker, string keys, string file)
    {
        using var repo = Create($"cat {file}", $"{keys}\ndependsOn: [make]");
        repo.Write("p/make.sh", $"cat ../shared > {file}");
        repo.Replace("pando.yaml", "tasks:\n", $"tasks:\n  make: {{command: sh make.sh, {maker}}}\n").MissesOnce();

        Assert.Equal("two", repo.Write("shared", "two").MissesOnce());

        Assert.Equal("one", repo.Write("shared", "one").Hits().OutputOf(Id).Trim());
        repo.Delete($"p/{file}").Hits();
    }
}
