using Pando.Engine.Running;
using Pando.Model.Actions;

namespace Pando.Engine.Tests.Running;

public class ExecutorSeamTests
{
    [Fact]
    public void The_executor_gets_a_task_as_data()
    {
        var repo = new FakeRepo("lib:").Configure("tasks: {lint: {command: lint --strict, env: {LEVEL: high}}}");

        using var result = repo.Run("lint");

        var command = Assert.Single(Assert.Single(repo.Executor.Executed).Work.Commands);
        Assert.Equal(["lint", "--strict"], command.Argv);
        Assert.Equal(repo.Disk.Root.ToAbsolute(new("lib")), command.Folder);
        Assert.Equal("high", command.Variables!["LEVEL"]);
    }

    [Fact]
    public void The_run_keeps_all_that_the_executor_reports()
    {
        var repo = new FakeRepo("lib:");
        var reported = new ActionResult(3)
        {
            WrittenFiles = [new("lib/out.txt")],
            Tests = [new("adds", TestOutcome.Failed, TimeSpan.FromSeconds(1))],
        };
        repo.Executor.Behaviours["lib:build"] = _ => reported;

        using var result = repo.Run("build");

        var run = Assert.Single(result.Tasks);
        Assert.Equal(reported, run.Result);
        Assert.Equal(3, run.ExitCode);
        Assert.Equal(RunStatus.Error, run.Status);
    }
}
