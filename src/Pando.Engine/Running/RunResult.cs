namespace Pando.Engine.Running;

/// <summary>A finished run.</summary>
/// <param name="Tasks">In start order; those that never started come last.</param>
/// <param name="WasInterrupted">Whether it was stopped from outside.</param>
internal sealed record RunResult(IReadOnlyList<TaskRun> Tasks, bool WasInterrupted = false) : IDisposable
{
    public const int Interrupted = 130;

    public int ExitCode =>
        WasInterrupted ? Interrupted
        : Tasks.Any(run => run.Status is RunStatus.Error or RunStatus.Cancelled) ? 1
        : 0;

    public void Dispose()
    {
        foreach (var run in Tasks)
            run.Dispose();
    }
}
