using Pando.Planning;
using Pando.Platform.Files;

namespace Pando.Running;

internal enum RunStatus { Planned, Ok, Error, Warn, Skip, Cancelled }

internal enum CacheUse { Off, Miss, Local }

/// <summary>What became of one task in a run.</summary>
internal sealed class TaskRun(PlannedTask task) : IDisposable
{
    public PlannedTask Task => task;

    public RunStatus Status { get; set; }

    public CacheUse Cache { get; set; }

    public int? ExitCode { get; set; }

    public DateTime? StartedAt { get; set; }

    public TimeSpan? Duration { get; set; }

    /// <summary>How long the run that it was restored from took.</summary>
    public TimeSpan Saved { get; set; }

    /// <summary>Why it never started, or was cancelled.</summary>
    public string? Reason { get; set; }

    public Spool Output { get; } = new();

    public bool IsHit => Cache == CacheUse.Local;

    public void Dispose() => Output.Dispose();
}

/// <summary>A finished run.</summary>
/// <param name="Tasks">In start order; those that never started come last.</param>
/// <param name="WasInterrupted">Whether it was stopped from outside.</param>
internal sealed record RunResult(IReadOnlyList<TaskRun> Tasks, bool WasInterrupted = false) : IDisposable
{
    public int ExitCode => WasInterrupted ? 130 : Tasks.Any(run => run.Status is RunStatus.Error or RunStatus.Cancelled) ? 1 : 0;

    public void Dispose()
    {
        foreach (var run in Tasks)
            run.Dispose();
    }
}

/// <summary>Hears of a run as it goes. Calls come from many threads.</summary>
internal interface IRunListener
{
    /// <summary>The task's own work has begun. A hit, or a task that is skipped, only finishes.</summary>
    void Started(TaskRun run);

    /// <summary>There is more in <see cref="TaskRun.Output"/>.</summary>
    void Wrote(TaskRun run);

    void Finished(TaskRun run);
}
