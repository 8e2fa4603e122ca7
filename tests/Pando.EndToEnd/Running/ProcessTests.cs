using System.Text.Json.Nodes;

namespace Pando.EndToEnd.Running;

/// <summary>The processes of tasks: their streams, signals and children.</summary>
public class ProcessTests
{
    /// <summary>
    /// Leaves one child in the background, one in a session of its own, and one that ignores signals.
    /// </summary>
    private const string Brood = """
        command: |
          sleep 600 & echo $! >> $SANDBOX/pids
          setsid sleep 600 & echo $! >> $SANDBOX/pids
          (trap '' TERM INT; exec sleep 600) & echo $! >> $SANDBOX/pids
          echo $$ >> $SANDBOX/pids; touch $SANDBOX/up; wait
        """;

    [Theory]
    [InlineData("grouped")]
    [InlineData("prefixed")]
    public void Every_byte_of_a_flood_arrives_and_memory_stays_flat(string style)
    {
        using var repo = new Repo(
            Samples.Single(
                """
                command: head -c 200000000 /dev/zero | tr '\0' '\377'; grep VmHWM /proc/$PPID/status > $SANDBOX/peak
                cache: true
                """
            )
        );
        foreach (var _ in new[] { "miss", "hit" })
        {
            Assert.Equal(
                "200000000",
                repo.Exec("sh", "-c", $"$PANDO run t --output {style} | LC_ALL=C tr -cd '\\377' | wc -c").Out.Trim()
            );
        }
        Assert.InRange(int.Parse(repo.Read("../peak").Split(' ', '\t')[^2]), 1, 100_000);
    }

    [Fact]
    public void Output_with_no_final_newline_does_not_run_into_the_next_line()
    {
        using var repo = new Repo(Samples.Single(@"command: printf 'caf\351'"));
        var ran = repo.Run("t");
        Assert.Equal(("caf\uFFFD", "caf\uFFFD"), (ran.Outcome.Lines[1], ran.OutputOf("p:t")));
    }

    [Fact]
    public void A_closed_pipe_ends_the_run_in_silence()
    {
        using var repo = new Repo(Samples.Single("command: 'yes'"));
        var outcome = repo.Exec("sh", "-c", "$PANDO run t | head -n 2; $PANDO list | true").Exits(0);
        Assert.Equal(("y", ""), (outcome.Lines[1], outcome.Err));
    }

    [Fact]
    public void A_task_that_reads_sees_the_end_of_input()
    {
        using var repo = new Repo(Samples.Single("command: cat; echo ended"));
        Assert.Equal("ended\n", repo.Run("t").OutputOf("p:t"));
    }

    [Fact]
    public void A_background_child_that_holds_the_pipe_does_not_hold_the_run()
    {
        using var repo = new Repo(Samples.Single("command: sleep 600 & echo $! > $SANDBOX/pids; echo done"));
        Assert.Equal("done\n", repo.Run("t").OutputOf("p:t"));
        repo.Sh("kill $(cat ../pids)");
    }

    [Theory]
    [InlineData("command: kill -SEGV $$", 139, "signal 11")]
    [InlineData("command: [no-such-program, x]", 127, "cannot run 'no-such-program'")]
    [InlineData("command: [./in]", 127, "Permission denied")]
    [InlineData("command: 'true'\ncwd: absent", 127, "does not exist")]
    public void A_task_that_dies_or_cannot_start_fails_by_name(string keys, int exitCode, string expected)
    {
        using var repo = new Repo(Samples.Single(keys));
        var ran = repo.Run(1, "t");
        Assert.Contains(expected, ran.OutputOf("p:t"));
        Assert.Contains($"✗ p:t  failed with exit code {exitCode}", ran.Outcome.Out);
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public void A_signal_leaves_no_child_and_the_export_is_written(string signal)
    {
        using var repo = new Repo(Samples.Single(Brood));
        var pando = repo.Start(Artifacts.Binary, "run", "t", "--export", "../export.json");
        Waiting.Until(() => repo.Has("../up"));
        repo.Sh($"kill -{signal} {pando.Id}");
        pando.WaitForOutcome().Exits(130);
        Assert.DoesNotContain(Pids(repo), IsAlive);
        var export = JsonNode.Parse(repo.Read("../export.json"))!;
        Assert.Equal((130, "cancelled"), ((int)export["exitCode"]!, (string)export["tasks"]![0]!["status"]!));
    }

    [Fact]
    public void Tasks_do_not_outlive_a_pando_that_is_killed()
    {
        using var repo = new Repo(Samples.Single(Brood.Replace("setsid ", "")));
        var pando = repo.Start(Artifacts.Binary, "run", "t");
        Waiting.Until(() => repo.Has("../up"));
        pando.Kill();
        Waiting.Until(() => !Pids(repo).Any(IsAlive));
    }

    [Fact]
    public void Nor_does_a_task_that_has_only_just_started()
    {
        using var repo = new Repo(
            Samples.Single("command: echo $$ >> $SANDBOX/pids; kill -KILL $PPID; exec sleep 600")
        );
        for (var run = 0; run < 40; run++)
            repo.Pando("run", "t").Exits(137);
        Waiting.Until(() => !Pids(repo).Any(IsAlive));
    }

    [Fact]
    public void Arguments_and_paths_arrive_as_text()
    {
        const string Folder = "it's a \"$(touch pwned)\" dir";
        string[] arguments = ["two words", "$(touch pwned)", "'\"`", "", "*", "--"];
        using var repo = new Repo(
            $$$"""
            -- {{{Folder}}}/package.json --
            {"name": "p", "scripts": {"script": "printf '[%s]'"}}
            -- pando.yaml --
            tasks: {shell: "printf '[%s]'", list: {command: [printf, "[%s]"]}}
            """
        );
        var ran = repo.Run(["script", "shell", "list", "--", .. arguments]);
        Assert.All(ran.Ids, id =>
            Assert.Equal(string.Concat(arguments.Select(argument => $"[{argument}]")), ran.OutputOf(id))
        );
        Assert.Contains(repo.PathOf(Folder), repo.Pando("exec", "--", "printenv", "PANDO_PROJECT_ROOT").Lines);
        Assert.Equal("", repo.Git("status", "--porcelain"));
    }

    [Fact]
    public void A_task_may_run_pando_in_the_same_checkout()
    {
        using var repo = new Repo(
            Samples.Chain.Replace(
                "tasks:",
                "tasks:\n  outer: {scope: workspace, cache: true, command: $PANDO run build}"
            )
        );
        Assert.Contains("4 passed", repo.Run("outer").OutputOf("//:outer"));
    }

    private static IEnumerable<string> Pids(Repo repo) =>
        repo.Read("../pids").Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private static bool IsAlive(string pid)
    {
        try
        {
            return !File.ReadAllText($"/proc/{pid}/stat").Contains(") Z ");
        }
        catch (IOException)
        {
            return false;
        }
    }
}
