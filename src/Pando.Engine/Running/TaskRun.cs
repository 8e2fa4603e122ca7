using Pando.Engine.Caching;
using Pando.Engine.Planning;
using Pando.Model.Actions;
using Pando.Platform.Files;

namespace Pando.Engine.Running;

/// <summary>The state of one task in a run: its status, its timing and its log.</summary>
internal sealed class TaskRun(PlannedTask task) : IDisposable
{
    public PlannedTask Task => task;

    public RunStatus Status { get; set; }

    public CacheStatus Cache { get; set; }

    public int? ExitCode { get; set; }

    /// <summary>What its action returned. Null unless the action ran.</summary>
    public ActionResult? Result { get; set; }

    public DateTime? StartedAt { get; set; }

    public TimeSpan? Duration { get; set; }

    /// <summary>For a cache hit, how long the stored run took.</summary>
    public TimeSpan TimeSaved { get; set; }

    /// <summary>Why it was skipped, stopped or failed, where its exit code does not say.</summary>
    public string? Reason { get; set; }

    public Spool Output { get; } = new();

    public bool HasStarted => StartedAt is not null;

    /// <summary>Whether it has neither started nor been skipped.</summary>
    public bool IsWaiting => !HasStarted && Status == RunStatus.Planned;

    public bool HasFailed => Status is RunStatus.Error or RunStatus.Warn;

    public bool IsHit => Cache is CacheStatus.Local or CacheStatus.Remote;

    /// <summary>
    /// Whether it is a check, such as a linter, that did its work and failed only because its log has warnings.
    /// </summary>
    public bool HasOnlyWarnings { get; set; }

    /// <summary>Whether it passed, only warned, was allowed to fail, or had nothing to do.</summary>
    public bool LetsDependentsRun =>
        Status is RunStatus.Ok or RunStatus.Warn || HasOnlyWarnings || SkipReason is { BlocksDependents: false };

    /// <summary>Set if it was due to start, but one of its conditions was not met.</summary>
    public SkipReason? SkipReason { get; set; }

    /// <summary>Whether it is listed in the run's results.</summary>
    public bool IsReported => !task.Definition.IsHidden && SkipReason is not { IsSilent: true };

    public void Dispose() => Output.Dispose();
}
