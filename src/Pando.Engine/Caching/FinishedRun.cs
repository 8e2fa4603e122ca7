using Pando.Model.Actions;
using Pando.Platform.Files;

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
    public bool HasPassed => Result.Passed && !WasStopped;
}
