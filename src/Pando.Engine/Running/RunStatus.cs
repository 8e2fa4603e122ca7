namespace Pando.Engine.Running;

/// <summary>How a task ended. The names appear in JSON output.</summary>
internal enum RunStatus
{
    /// <summary>It has not ended yet, or this is a dry run.</summary>
    Planned,

    /// <summary>It passed, or was a cache hit.</summary>
    Ok,

    /// <summary>It failed, and that fails the run.</summary>
    Error,

    /// <summary>It failed, but is allowed to.</summary>
    Warn,

    /// <summary>It never started, or its log shows that its tool could not do the work.</summary>
    Skip,

    /// <summary>It was running when the run was stopped.</summary>
    Cancelled,
}
