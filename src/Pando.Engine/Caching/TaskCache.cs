using Pando.Engine.Caching.Keys;
using Pando.Engine.Planning;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Caching;

/// <summary>A task that need not run.</summary>
/// <param name="Source">Where its result was found.</param>
/// <param name="Saved">How long the run that it stands for took.</param>
internal sealed record CacheHit(CacheStatus Source, TimeSpan Saved);

/// <summary>A run of a task that has ended.</summary>
/// <param name="Result">What its action returned.</param>
/// <param name="WasStopped">Whether it timed out or was cancelled. A program may answer a signal with exit code 0.</param>
/// <param name="Log">What it printed.</param>
/// <param name="Duration">How long it took.</param>
internal sealed record FinishedRun(ActionResult Result, bool WasStopped, Spool Log, TimeSpan Duration)
{
    public bool Passed => Result.Passed && !WasStopped;
}

/// <summary>
/// The cache as one task sees it: a look-up, and on a miss the record of a run. The task's <see cref="CacheMode"/>
/// says what a hit is.
/// </summary>
internal abstract class TaskCache
{
    /// <summary>Null if the task is cached in this run.</summary>
    public string? WhyUncached { get; protected set; }

    /// <summary>Null where its input files were not read.</summary>
    public TaskKey? Key { get; protected set; }

    /// <param name="cache">The run's cache.</param>
    /// <param name="task">A task whose dependencies have ended.</param>
    /// <param name="onlyLooks">Whether to predict, and change nothing.</param>
    /// <param name="cancellation">Ends the task's probe.</param>
    public static TaskCache Open(
        RunCache cache,
        PlannedTask task,
        bool onlyLooks,
        CancellationToken cancellation = default
    )
    {
        if (task.Definition.UpToDateRules is { } rules && cache.IsCached(task))
            return new UpToDateCheck(cache, task, rules);
        return new StoredResultCache(cache, task, onlyLooks, cancellation);
    }

    /// <summary>Says whether a run would hit. Its dependents can be predicted after this.</summary>
    public abstract CachePrediction Predict();

    /// <summary>On a hit, leaves the outputs and the log as a run would. Null on a miss.</summary>
    public abstract CacheHit? TryReuse(ActionContext context);

    public abstract void BeforeRun();

    public abstract void AfterRun(FinishedRun run);

    /// <summary>Withdraws an earlier pass of a task that has now failed on the same inputs, as it may under <c>--force</c>.</summary>
    public virtual void Withdraw() { }
}
