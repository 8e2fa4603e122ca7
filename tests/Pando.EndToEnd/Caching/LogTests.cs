using Pando.Platform.Processes;

namespace Pando.EndToEnd.Caching;

/// <summary>How a task's log is stored and replayed, including output that comes late.</summary>
public class LogTests
{
    [Fact]
    public void A_long_log_names_the_checkout_that_replays_it()
    {
        using var repo = new Repo(Samples.Single("command: yes $PWD | head -n 30000\ncache: true"));
        repo.Run("t");
        repo.CloneTo("second").Env["PANDO_CACHE_DIR"] = repo.Cache;

        var ran = repo.Run("t");

        Assert.Single(ran.Hits);
        Assert.Equal(string.Concat(Enumerable.Repeat(repo.PathOf("p") + "\n", 30000)), ran.OutputOf("p:t"));
    }

    [Fact]
    public void All_that_a_background_child_prints_late_is_shown_and_stored()
    {
        using var repo = new Repo(Samples.Single("command: (sleep 0.5; seq 900000) & echo early\ncache: true"));

        var first = repo.Run("t");
        var second = repo.Run("t");

        Assert.EndsWith("\n900000\n", first.OutputOf("p:t"));
        Assert.Single(second.Hits);
        Assert.Equal(first.OutputOf("p:t"), second.OutputOf("p:t"));
    }

    [Theory]
    [InlineData("sleep 600 & echo $!", true)]
    [InlineData("sleep 600 >/dev/null 2>&1 & echo $!", false)]
    public void Only_a_child_that_holds_the_output_past_the_limit_is_given_up(string script, bool expected)
    {
        var printed = new MemoryStream();
        var gaveUp = false;
        var late = new LateOutputPolicy(TimeSpan.FromSeconds(1), () => gaveUp = true);

        new Command(Shell.BuildArgv(script), "/").Run(
            bytes => printed.Write(bytes),
            CancellationToken.None,
            lateOutput: late
        );
        System.Diagnostics.Process.GetProcessById(int.Parse(printed.ToArray())).Kill();

        Assert.Equal(expected, gaveUp);
    }

    [Fact]
    public void Cancelling_ends_the_wait_for_late_output()
    {
        using var cancellation = new CancellationTokenSource();
        var gaveUp = false;
        var late = new LateOutputPolicy(TimeSpan.FromMinutes(1), () => gaveUp = true);
        var command = new Command(Shell.BuildArgv("(sleep 0.2; echo late; sleep 600) &"), "/");

        command.Run(_ => cancellation.Cancel(), cancellation.Token, lateOutput: late);

        Assert.True(cancellation.IsCancellationRequested);
        Assert.False(gaveUp);
    }

    [Fact]
    public void A_log_that_may_not_be_whole_is_a_warning_and_is_not_stored()
    {
        const string Step = "{program: sh, arguments: [-c, 'sleep 600 & echo $! >> $SANDBOX/pids'], detach: true}";
        using var repo = new Repo(Samples.Single($"commands: [{Step}]\ncache: true"));

        var first = repo.Run("t");
        var second = repo.Run("t");
        repo.Sh("kill $(cat ../pids)");

        Assert.Contains("its log may not be whole", Assert.Single(first.Outcome.Warnings));
        Assert.Single(second.Misses);
    }
}
