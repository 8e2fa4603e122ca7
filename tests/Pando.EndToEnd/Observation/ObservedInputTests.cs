using static Pando.EndToEnd.Observation.ShellTask;

namespace Pando.EndToEnd.Observation;

/// <summary>What a task was seen to read, look for, list and run decides whether it hits.</summary>
public class ObservedInputTests
{
    [Theory]
    [InlineData(Auto)]
    [InlineData(Declared)]
    public void An_edit_to_a_file_that_it_read_misses_and_a_revert_hits_the_older_entry(string keys)
    {
        using var repo = Create("cat ../shared", keys);
        Assert.Equal("one", repo.MissesOnce());
        repo.Write("unread", "new").Sh("touch -d 2001-01-01 shared").Hits();

        repo.Write("shared", "two");
        Assert.Equal("p:t would run. Since its last stored run:\n  observed file shared changed\n", repo.Why());
        Assert.Equal("two", repo.MissesOnce());
        Assert.Equal("three", repo.Write("shared", "three").MissesOnce());

        Assert.Equal("one", repo.Write("shared", "one").Hits().OutputOf(Id).Trim());
        Assert.Equal("two", repo.Write("shared", "two").Hits().OutputOf(Id).Trim());
    }

    [Theory]
    [InlineData("cat ../a.local", "echo 1 > a.local", "echo 2 > a.local")]
    [InlineData("cat node_modules/a", "mkdir p/node_modules; echo 1 > p/node_modules/a", "echo 2 > p/node_modules/a")]
    [InlineData("cat ../.git/HEAD", "", "git checkout -qb other")]
    [InlineData("test -x ../shared || echo no", "", "chmod +x shared")]
    [InlineData("stat -c %s ../shared", "", "echo longer > shared")]
    [InlineData("test -e ../new || echo no", "", "touch new")]
    [InlineData("cat ../deep/er/new || true", "", "mkdir -p deep/er; echo here > deep/er/new")]
    [InlineData("test -d ../folder || echo no", "mkdir folder", "rmdir folder")]
    [InlineData("ls ../folder", "mkdir folder", "touch folder/a.local")]
    [InlineData("ls ../folder", "mkdir folder; touch folder/a", "mv folder/a folder/b")]
    [InlineData("readlink ../link", "ln -s shared link", "ln -sf p/in link")]
    [InlineData("cat ../link", "ln -s shared link", "echo two > shared")]
    [InlineData("cat ../link/a", "mkdir x y; echo x > x/a; echo y > y/a; ln -s x link", "ln -sfn y link")]
    [InlineData("cat ~/.settings", "echo 1 > ~/.settings", "echo 2 > ~/.settings")]
    [InlineData("cat ~/.settings || true", "", "echo 1 > ~/.settings")]
    [InlineData("cat ../../beside", "echo 1 > ../beside", "echo 2 > ../beside")]
    [InlineData("mkdir -p made; ls made", "", "touch p/made/mine")]
    [InlineData("mkdir -p made; echo > made/own; ls made", "", "touch p/made/mine")]
    public void A_change_to_what_it_used_misses(string script, string setUp, string change)
    {
        using var repo = Create(script).Sh(setUp);
        var before = repo.MissesOnce();

        Assert.NotEqual(before, repo.Sh(change).MissesOnce());
    }

    [Theory]
    [InlineData("cat $TMPDIR/a", "$TMPDIR/a")]
    [InlineData("cat ~/.cache/a", "~/.cache/a")]
    [InlineData("cat __pycache__/a", "p/__pycache__/a")]
    [InlineData("cat .eslintcache", "p/.eslintcache")]
    [InlineData("ls ../folder", "folder/a")]
    public void A_change_to_scratch_a_cache_or_a_file_that_was_only_listed_hits(string script, string file)
    {
        using var repo = Create(script).Sh($"mkdir -p $(dirname {file}); echo 1 > {file}");
        repo.Misses();

        repo.Sh($"echo 2 > {file}").Hits();
    }

    [Fact]
    public void A_tracked_file_is_never_taken_for_a_cache()
    {
        using var repo = Create("cat .eslintcache", files: "-- p/.eslintcache --\n1");
        repo.Misses();

        Assert.Equal("2", repo.Write("p/.eslintcache", "2").MissesOnce());
    }

    [Fact]
    public void The_listing_of_a_folder_above_the_workspace_does_not_count()
    {
        using var repo = Create("ls ../.. > /dev/null");
        repo.Misses();

        repo.Write("../neighbour", "").Hits();
    }

    [Fact]
    public void Another_tasks_outputs_at_the_top_of_a_project_do_not_count_in_a_listing()
    {
        using var repo = Create("ls").Write("p/other.sh", "mkdir coverage; echo > coverage/report");
        repo.Replace("pando.yaml", "tasks:\n", "tasks:\n  other: {command: sh other.sh, cache: auto}\n").Misses();

        repo.Run("other");
        repo.Hits();
        repo.Write("p/mine", "").Misses();
    }

    [Fact]
    public void A_program_counts_by_the_content_that_PATH_leads_to()
    {
        using var repo = Create("greet", $"{Auto}\nenvInputs: []").Install("greet", "echo hello");
        repo.Env["PATH"] = $"{repo.PathOf("../first")}:{repo.Env["PATH"]}";
        repo.MissesOnce();
        Assert.Equal("goodbye", repo.Install("greet", "echo goodbye").MissesOnce());

        repo.Sh("mkdir ../first; cp ../bin/greet ../first").Hits();
        Assert.Equal("shadow", repo.Replace("../first/greet", "goodbye", "shadow").MissesOnce());
    }

    [Fact]
    public void A_program_that_was_looked_for_and_is_now_installed_misses()
    {
        using var repo = Create("greet 2> /dev/null || echo none");
        Assert.Equal("none", repo.MissesOnce());

        Assert.Equal("hello", repo.Install("greet", "echo hello").MissesOnce());
    }

    [Fact]
    public void A_program_in_the_temporary_folder_counts_unless_the_task_wrote_it()
    {
        using var repo = Create("cp $TMPDIR/source $TMPDIR/own; $TMPDIR/own; $TMPDIR/found");
        repo.Write("../tmp/found", "#!/bin/sh\necho 1\n").Sh("cd $TMPDIR; chmod +x found; cp found source").Misses();

        repo.Delete("../tmp/own").Hits();
        repo.Replace("../tmp/found", "1", "2").Misses();
    }

    [Theory]
    [InlineData("../shared", "!//shared")]
    [InlineData("in", "!in")]
    [InlineData("~/stamp", "!~/stamp")]
    [InlineData("$SANDBOX/stamp", "!/**/stamp")]
    public void A_pattern_in_inputs_outranks_what_is_observed(string file, string pattern)
    {
        using var repo = Create($"cat {file} kept", $"{Auto}\ninputs: ['{pattern}']", "-- p/kept --\n");
        repo.Sh($"cd p; echo 1 > {file}").Misses();

        repo.Sh($"cd p; echo 2 > {file}").Hits();
        repo.Touch("p/kept").Misses();
    }

    [Fact]
    public void A_declared_input_counts_although_the_task_never_read_it()
    {
        using var repo = Create("cat ../shared", Declared);
        repo.Misses();

        repo.Touch("p/in").Misses();
    }

    [Theory]
    [InlineData(Auto)]
    [InlineData(Declared)]
    public void Runs_that_read_different_files_each_keep_their_entry(string keys)
    {
        using var repo = Create("cat ../$(cat ../shared)", keys, "-- a --\nA\n-- b --\nB\n-- c --\nC");
        string[] choices = ["a", "b", "c"];
        foreach (var choice in choices)
            repo.Write("shared", choice).Misses();

        foreach (var choice in choices)
            Assert.Equal(repo.Read(choice).Trim(), repo.Write("shared", choice).Hits().OutputOf(Id).Trim());
        repo.Touch("a").Hits();
        repo.Touch("c").Misses();
    }

    [Theory]
    [InlineData(Auto)]
    [InlineData(Declared)]
    public void A_checkout_at_another_path_and_depth_shares_the_entries(string keys)
    {
        using var repo = Create("test -e ../../.toolrc || cat ../shared ~/.settings > made.local", keys);
        repo.KeepOnly("sh", "cat", "git").Write("../.settings", "!").Misses();

        repo.CloneTo("deep/er/clone").Env["PANDO_CACHE_DIR"] = repo.Cache;
        repo.Hits();
        Assert.Equal("one!", repo.Read("p/made.local"));

        repo.Write("shared", "two").MissesOnce();
        repo.Write("../.toolrc", "").MissesOnce();
        Assert.False(repo.Has("p/made.local"));
    }
}
