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

    /// <summary>Whether it was observed as it ran, or for a hit, whether the stored run was.</summary>
    public bool IsObserved { get; set; }

    public int? ExitCode { get; set; }

    /// <summary>What its action returned. Null unless the action ran.</summary>
    public ActionResult? Result { get; set; }

    public DateTime? StartedAt { get; set; }

    public TimeSpan? Duration { get; set; }

    /// <summary>For a cache hit, how long the stored run took.</summary>
    public TimeSpan TimeSaved { get; set; }

    /// <summary>The text that reports show beside its status, such as "timed out after 5s". Often null.</summary>
    public string? Reason { get; set; }

    /// <summary>Its log: all that it printed, on either stream.</summary>
    public Spool Output { get; } = new();

    public bool HasStarted => StartedAt is not null;

    /// <summary>Whether it has neither started nor been skipped.</summary>
    public bool IsWaiting => !HasStarted && Status == RunStatus.Planned;

    /// <summary>Whether it failed, and is allowed to, as with <c>--allow-failure</c>.</summary>
    public bool IsAllowedFailure => Status == RunStatus.Warn;

    public bool HasFailed => Status == RunStatus.Error || IsAllowedFailure;

    public bool IsHit => Cache is CacheStatus.Local or CacheStatus.Remote;

    /// <summary>
    /// Whether it is a check, such as a linter, that did its work and failed only because its log has warnings.
    /// </summary>
    public bool HasOnlyWarnings { get; set; }

    public bool LetsDependentsRun =>
        Status == RunStatus.Ok || IsAllowedFailure || HasOnlyWarnings || SkipReason is { BlocksDependents: false };

    /// <summary>
    /// Set if it was due to start, but one of its conditions was not met. It decides whether dependents still run, and
    /// its text is copied to <see cref="Reason"/>.
    /// </summary>
    public SkipReason? SkipReason { get; set; }

    /// <summary>Whether it is listed in the run's results.</summary>
    public bool IsReported => !task.Definition.IsHidden && SkipReason is not { IsSilent: true };

    public void Dispose() => Output.Dispose();
}
