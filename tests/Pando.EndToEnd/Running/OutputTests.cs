namespace Pando.EndToEnd.Running;

/// <summary>What a run prints in each output style, at each log level, and in a terminal.</summary>
public class OutputTests
{
    private const string Chatter =
        "for i in 1 2 3 4 5; do printf $PANDO_PROJECT_NAME; sleep 0.02; echo \" $i\" >&2; done";

    [Fact]
    public void Grouped_output_never_mixes()
    {
        using var repo = new Repo(Samples.Chain);
        var lines = repo.Pando("exec", "-j", "4", "--", Chatter).Exits(0).Lines;
        Assert.All(lines[..^1].Chunk(7), block =>
        {
            var name = block[1].Split(' ')[0];
            Assert.StartsWith($"▶ {name}:exec", block[0]);
            Assert.Equal(Enumerable.Range(1, 5).Select(number => $"{name} {number}"), block[1..6]);
            Assert.StartsWith($"✓ {name}:exec", block[6]);
        });
        Assert.Equal((4 * 7) + 1, lines.Length);
    }

    [Fact]
    public void Prefixed_output_keeps_each_line_whole()
    {
        using var repo = new Repo(Samples.Chain);
        var lines = repo.Pando("exec", "-j", "4", "--output", "prefixed", "--", Chatter + "; printf 'no end'")
            .Exits(0)
            .Lines.Where(line => line.Contains('|'))
            .ToList();
        Assert.Equal(24, lines.Count);
        Assert.All(lines, line => Assert.Matches(@"^(\w+):exec \| (\1 \d|no end)$", line));
    }

    [Fact]
    public void Output_streams_while_the_task_still_runs()
    {
        using var repo = new Repo(Samples.Single("command: echo ready; until [ -e $SANDBOX/go ]; do sleep 0.01; done"));
        var pando = repo.Start(Artifacts.Binary, "run", "t");
        Assert.StartsWith("▶ p:t", pando.WaitForLine());
        Assert.Equal("ready", pando.WaitForLine());
        repo.Write("../go", "");
        pando.WaitForOutcome().Exits(0);
    }

    [Fact]
    public void Colour_is_asked_for_only_where_it_is_wanted_and_a_hit_follows_suit()
    {
        using var repo = new Repo(
            Samples.Single(
                """
                command: '[ -z "$FORCE_COLOR" ] && echo plain || printf "\033[31mred\033[0m\n"'
                cache: true
                """
            )
        );
        Assert.Contains("\e[31mred", repo.Run("t", "--color", "always").Outcome.Out);
        var hit = repo.Run("t");
        Assert.Equal(("red\n", 1), (hit.OutputOf("p:t"), hit.Hits.Length));
        Assert.DoesNotContain('\e', hit.Outcome.Out + hit.Outcome.Err);
    }

    [Fact]
    public void Each_log_level_adds_to_the_one_before()
    {
        using var repo = new Repo(Samples.Single("command: 'true'") + "-- broken/package.json --\n{");
        Assert.Equal("", repo.Pando("run", "p:t", "--log-level", "info").Err);
        Assert.StartsWith("warning: ", repo.Pando("run", "p:t").Err);
        Assert.Contains("p:t is not cached: it declares no outputs", repo.Pando("run", "p:t", "--verbose").Err);
        Assert.StartsWith("error: ", repo.Pando("list", "-p", "x", "--log-level", "Info").Err);
    }

    [Fact]
    public void A_terminal_shows_live_progress_and_is_left_clean_after_Ctrl_C()
    {
        using var repo = new Repo(Samples.Single("command: echo begun; sleep 600"));
        string Tmux(params string[] arguments) =>
            repo.Exec("tmux", ["-u", "-f", "/dev/null", "-S", Path.Join(repo.Sandbox, "tmux"), .. arguments])
                .Exits(0)
                .Out;
        Tmux(
            "new-session",
            "-d",
            "-x",
            "100",
            "-y",
            "20",
            "trap : INT; stty -g > ../before; $PANDO run t; echo exit $?; stty -g > ../after; sleep 600"
        );
        try
        {
            Waiting.Until(() => Tmux("capture-pane", "-p").Contains("0/1 done"));
            Tmux("send-keys", "C-c");
            Waiting.Until(() => repo.Has("../after") && repo.Read("../after") != "");
            var screen = Tmux("capture-pane", "-p");
            Assert.Matches(
                "^▶ p:t .*\nbegun\n- p:t  cancelled: the run was interrupted\n\n1 task: .*interrupted\nexit 130\n",
                screen
            );
            Assert.Equal(repo.Read("../before"), repo.Read("../after"));
        }
        finally
        {
            Tmux("kill-server");
        }
    }
}
