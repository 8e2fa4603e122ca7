using Pando.Model.Actions;
using Pando.Platform.Files;
using Pando.Platform.Observing;

namespace Pando.Engine.Caching;

/// <summary>A run of a task that has ended.</summary>
/// <param name="Result">What its action returned.</param>
/// <param name="WasStopped">
/// Whether it timed out or was cancelled. The exit code may not show this: a program can exit with 0 on a signal.
/// </param>
/// <param name="Log">What it printed.</param>
/// <param name="Duration">How long it took.</param>
internal sealed record FinishedRun(ActionResult Result, bool WasStopped, Spool Log, TimeSpan Duration)
{
    /// <summary>What its programs were seen to do. Null if it was not observed.</summary>
    public Observation? Observation { get; init; }

    /// <summary>Whether its work was done in a batch, so that the observation is of other tasks too.</summary>
    public bool IsBatched { get; init; }

    public bool HasPassed => Result.Passed && !WasStopped;
}
