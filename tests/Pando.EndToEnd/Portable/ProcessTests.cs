using Pando.Platform.Processes;

namespace Pando.EndToEnd.Portable;

/// <summary>How tasks are started, heard and ended, on every system.</summary>
public sealed class ProcessTests
{
    [Fact]
    public void Output_and_errors_keep_their_order_and_their_letters()
    {
        using var repo = new Repo(
            Samples.Single("command: [child, print, é1, then, warn, ✔2, then, print, '3', then, exit, '7']")
        );
        var export = repo.PathOf("../run.json");

        // Started so, pando has a console on Windows, as it has for a user.
        var outcome = repo.Start(Artifacts.Binary, "run", "t", "--export", export).WaitForOutcome().Exits(1);

        Assert.Contains("é1\n✔2\n3\n", outcome.Out.ReplaceLineEndings("\n"));
        Assert.Contains("\"exitCode\": 7", File.ReadAllText(export));
    }

    [Theory]
    [InlineData("[child, save-arguments, ../args]")]
    [InlineData("child print first && child save-arguments ../args")]
    public void Arguments_arrive_as_they_were_given(string command)
    {
        using var repo = new Repo(Samples.Single($"command: {command}"));

        repo.Run(["t", "--", .. ChildTasks.HardArguments]);

        Assert.Equal(ChildTasks.HardArguments, repo.ReadArguments("args"));
    }

    [Fact]
    public async Task Each_write_to_a_childs_input_reaches_it_at_once()
    {
        var command = new Command([Artifacts.Child, "echo-input"], Repository.Root);
        using var child = ChildProcess.Start(command, StreamRouting.Input);
        using var output = new StreamReader(child.Output);

        child.Input.Write("one\n"u8);

        Assert.Equal("one", await Task.Run(output.ReadLine).WaitAsync(TimeSpan.FromSeconds(90)));
        child.Input.Dispose();
        Assert.Equal(0, child.Wait());
    }

    [Fact]
    public void Ctrl_C_ends_every_descendant_and_nothing_is_stored()
    {
        const string Stubborn = "start, ignore-signals, +, sleep, ../../inner";
        using var repo = new Repo(
            Samples.Single(
                $"command: [child, pass-when-stopped, ../../asked, then, {Stubborn}, then, sleep, ../../outer]\n"
                    + "cache: true"
            )
        );
        var run = new BackgroundRun(repo, "run", "t");
        using var outer = run.WaitForSleeper("../outer");
        using var inner = run.WaitForSleeper("../inner");

        Assert.Equal(130, run.Interrupt());

        Waiting.Until(() => outer.HasExited && inner.HasExited);
        Assert.Equal(["p:t"], repo.Run("t", "--dry-run").Misses);

        // Wine cannot send Ctrl-Break, so there the task is killed without being asked first.
        Assert.Equal(!Wine.IsRunning, repo.Has("../asked"));
    }

    [Fact]
    public void No_descendant_outlives_a_pando_that_is_killed()
    {
        using var repo = new Repo(Samples.Single("command: child start sleep ../../inner && child sleep ../../outer"));
        var run = new BackgroundRun(repo, "run", "t");
        using var outer = run.WaitForSleeper("../outer");
        using var inner = run.WaitForSleeper("../inner");

        run.Process.Kill(entireProcessTree: false);

        Waiting.Until(() => outer.HasExited && inner.HasExited);
    }

    [Fact]
    public void A_server_that_a_finished_task_left_goes_on()
    {
        using var repo = new Repo(Samples.Single("command: [child, start, sleep, ../../server]"));

        Assert.Empty(repo.Run("t").Outcome.Warnings);

        using var server = repo.GetSleeper("../server");
        Assert.False(server.HasExited);
        server.Kill();
        Waiting.Until(() => server.HasExited);
    }

    [Fact]
    public void A_timeout_ends_the_task()
    {
        using var repo = new Repo(Samples.Single("command: child sleep ../../id\ntimeout: 1s"));

        Assert.Equal("timed out after 1s", repo.Run(1, "t").ReasonOf("p:t"));
    }

    [Fact]
    public void The_run_stops_when_its_reader_has_gone()
    {
        using var repo = new Repo(Samples.Single("command: [child, print-forever]"));
        var pando = repo.Start(Artifacts.Binary, "run", "t");
        Assert.NotNull(pando.WaitForLine());

        pando.StandardOutput.Close();

        Assert.Equal(130, pando.WaitForExitCode());
    }
}
