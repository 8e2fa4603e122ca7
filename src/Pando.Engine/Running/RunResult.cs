namespace Pando.Engine.Running;

/// <summary>A finished run. Disposing of it frees the logs of its tasks.</summary>
/// <param name="Tasks">The tasks in start order. Those that never started come last.</param>
/// <param name="WasInterrupted">Whether it was stopped from outside, as by Ctrl-C.</param>
internal sealed record RunResult(IReadOnlyList<TaskRun> Tasks, bool WasInterrupted = false) : IDisposable
{
    /// <summary>The exit code that shells use for a program that Ctrl-C ended.</summary>
    public const int InterruptedExitCode = 130;

    public int ExitCode
    {
        get
        {
            if (WasInterrupted)
                return InterruptedExitCode;

            var hasFailed = Tasks.Any(run => run.Status is RunStatus.Error or RunStatus.Cancelled);
            return hasFailed ? 1 : 0;
        }
    }

    public void Dispose()
    {
        foreach (var run in Tasks)
            run.Dispose();
    }
}
