using Pando.Engine.Caching;
using Pando.Engine.Planning;
using Pando.Model.Actions;
using Pando.Platform.Files;

namespace Pando.Engine.Running;

internal enum RunStatus
{
    Planned,
    Ok,
    Error,
    Warn,
    Skip,
    Cancelled,
}

/// <summary>What became of one task in a run.</summary>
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

    /// <summary>How long the run that it was restored from took.</summary>
    public TimeSpan Saved { get; set; }

    /// <summary>Why it never started, or was ended.</summary>
    public string? Reason { get; set; }

    public Spool Output { get; } = new();

    public bool HasFailed => Status is RunStatus.Error or RunStatus.Warn;

    public bool IsHit => Cache is CacheStatus.Local or CacheStatus.Remote;

    /// <summary>Whether it did its work, and failed only as a check does on a warning.</summary>
    public bool OnlyWarned { get; set; }

    /// <summary>Whether it passed, only warned, was allowed to fail, or had nothing to do.</summary>
    public bool LetsDependentsRun =>
        Status is RunStatus.Ok or RunStatus.Warn || OnlyWarned || SkipReason is { HoldsBack: false };

    /// <summary>Why it did not run when its turn came.</summary>
    public SkipReason? SkipReason { get; set; }

    public bool IsReported => !task.Definition.IsHidden && SkipReason is not { IsSilent: true };

    public void Dispose() => Output.Dispose();
}
