using Pando.Engine.Running;
using Pando.Model.Actions;

namespace Pando.Engine.Tests.Running;

public class RunnerTests
{
    [Fact]
    public void Tasks_start_by_name_but_after_their_dependencies()
    {
        var repo = new FakeRepo("app: zip", "cli:", "zip:");

        using var result = repo.Run("build");

        Assert.Equal(["cli:build", "zip:build", "app:build"], repo.Executor.Ids);
        Assert.Equal(0, result.ExitCode);
    }

    [Fact]
    public void Otherwise_the_task_with_the_longest_remaining_path_starts_first()
    {
        var repo = new FakeRepo("alone:", "top: middle", "middle: zip", "zip:");

        using var result = repo.Run(
            "build",
            new RunOptions(Parallelism: 1, IsAlphabetical: false, StopsAtFirstFailure: false)
        );

        Assert.Equal(["zip:build", "middle:build", "alone:build", "top:build"], repo.Executor.Ids);
    }

    [Fact]
    public void Independent_tasks_run_at_the_same_time()
    {
        var repo = new FakeRepo("a:", "b:");
        using var barrier = new Barrier(participantCount: 2);
        ActionResult WaitForOther(ActionContext context) =>
            barrier.SignalAndWait(TimeSpan.FromSeconds(10)) ? ActionResult.Success : ActionResult.Failure;
        repo.Executor.Behaviours["a:build"] = WaitForOther;
        repo.Executor.Behaviours["b:build"] = WaitForOther;

        using var result = repo.Run(
            "build",
            new RunOptions(Parallelism: 2, IsAlphabetical: true, StopsAtFirstFailure: false)
        );

        Assert.Equal(["a:build Ok", "b:build Ok"], Describe(result));
    }

    [Fact]
    public void A_failure_skips_its_dependents_and_nothing_else()
    {
        var repo = new FakeRepo("app: lib", "lib: core", "core:", "other:");
        repo.Executor.Fail("core:build");

        using var result = repo.Run("build");

        Assert.Equal(
            [
                "core:build Error",
                "other:build Ok",
                "app:build Skip: core:build failed",
                "lib:build Skip: core:build failed",
            ],
            Describe(result)
        );
        Assert.Equal(1, result.ExitCode);
    }

    [Fact]
    public void Early_stop_cancels_the_running_tasks_and_skips_the_rest()
    {
        var repo = new FakeRepo("a:", "b:", "c:");
        repo.Executor.Behaviours["a:build"] = context =>
        {
            context.Cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(10));
            return ActionResult.Success;
        };
        repo.Executor.Fail("b:build");

        using var result = repo.Run(
            "build",
            new RunOptions(Parallelism: 2, IsAlphabetical: true, StopsAtFirstFailure: true)
        );

        const string Reason = "b:build failed, and --early-stop is set";
        Assert.Equal([$"a:build Cancelled: {Reason}", "b:build Error", $"c:build Skip: {Reason}"], Describe(result));
    }

    [Theory]
    [InlineData("error", 3, "lib:report Ok")]
    [InlineData("any", 3, "lib:report Ok")]
    [InlineData("3", 3, "lib:report Ok")]
    [InlineData("error", 0, "lib:report Skip: lib:build passed, and it waits for error")]
    [InlineData("[1, 2]", 3, "lib:report Skip: lib:build failed with exit code 3, and it waits for 1 or 2")]
    public void A_task_can_wait_for_another_status_than_a_pass(string status, int exitCode, string expected)
    {
        var repo = new FakeRepo("lib:").Configure(
            $$"""
            tasks:
              report: {command: report, dependsOn: [{task: build, status: {{status}} }]}
            """
        );
        repo.Executor.Fail("lib:build", exitCode);

        using var result = repo.Run("report");

        Assert.Equal(expected, Describe(result)[^1]);
    }

    [Theory]
    [InlineData("file: '*.fake'", "app:lint Ok")]
    [InlineData("package: LI*", "app:lint Ok")]
    [InlineData("file: ['*.js', '*.ts']", "app:lint Skip: no file matches *.js or *.ts")]
    [InlineData("package: eslint", "app:lint Skip: it does not depend on eslint")]
    public void A_task_is_skipped_if_its_condition_is_not_met(string when, string expected)
    {
        var repo = new FakeRepo("app: lib", "lib:").Configure("tasks: {lint: {command: lint, when: {" + when + "}}}");

        using var result = repo.Run("app:lint");

        Assert.Equal([expected], Describe(result));
        Assert.Equal(0, result.ExitCode);
    }

    [Fact]
    public void An_IO_error_fails_only_its_own_task()
    {
        var repo = new FakeRepo("a:", "b:");
        repo.Executor.Behaviours["a:build"] = _ => throw new IOException("the disk is full");

        using var result = repo.Run("build");

        Assert.Equal(["a:build Error", "b:build Ok"], Describe(result));
    }

    [Fact]
    public void Any_other_exception_ends_the_run()
    {
        var repo = new FakeRepo("a:", "b:");
        repo.Executor.Behaviours["a:build"] = _ => throw new InvalidOperationException("a bug");

        Assert.Throws<InvalidOperationException>(() => repo.Run("build"));

        Assert.Equal(["a:build"], repo.Executor.Ids);
    }

    private static string[] Describe(RunResult result) => [.. result.Tasks.Select(Describe)];

    private static string Describe(TaskRun run) =>
        run.Reason is null ? $"{run.Task} {run.Status}" : $"{run.Task} {run.Status}: {run.Reason}";
}
