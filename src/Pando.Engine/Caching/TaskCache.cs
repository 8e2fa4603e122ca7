using Pando.Engine.Caching.Keys;
using Pando.Engine.Planning;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform.Observing;

namespace Pando.Engine.Caching;

/// <summary>
/// The cache as one task sees it. A run calls <see cref="TryReuse"/>, and on a miss <see cref="PrepareRun"/>,
/// <see cref="FinishRun"/> and, if the task failed, <see cref="Withdraw"/>. A dry run calls only <see cref="Predict"/>.
/// There is one subclass for each <see cref="CacheMode"/>.
/// </summary>
internal abstract class TaskCache
{
    /// <summary>Why the task is not cached in this run, or null if it is.</summary>
    public string? WhyUncached { get; protected set; }

    /// <summary>
    /// The task's cache key. Null if none has been built, and always in <see cref="CacheMode.Skip"/>.
    /// </summary>
    public TaskKey? Key { get; protected set; }

    /// <summary>Why a passing run of a cached task was not stored, where observing it is the reason.</summary>
    public string? WhyNotStored { get; protected set; }

    /// <summary>Opens the kind of cache that the task uses.</summary>
    /// <param name="cache">The run's cache.</param>
    /// <param name="task">A task whose dependencies have ended.</param>
    /// <param name="isReadOnly">Whether the cache is opened only to predict, and so must not change any output.</param>
    /// <param name="cancellation">Ends the task's <c>cache.probe</c>, a command whose output goes into the key.</param>
    public static TaskCache Open(
        RunCache cache,
        PlannedTask task,
        bool isReadOnly,
        CancellationToken cancellation = default
    )
    {
        if (task.Definition.UpToDateRules is { } rules && cache.IsCached(task))
            return new UpToDateCheck(cache, task, rules);
        return StoredResultCache.Create(cache, task, isReadOnly, cancellation);
    }

    /// <summary>Says whether a run would hit. The task's dependents can be predicted after this.</summary>
    public abstract CachePrediction Predict();

    /// <summary>On a hit, leaves the outputs and the log as a run would. Returns null on a miss.</summary>
    public abstract CacheHit? TryReuse(ActionContext context);

    /// <summary>
    /// Clears away what earlier runs left that would spoil this one. Call it just before the task runs.
    /// </summary>
    public abstract void PrepareRun();

    /// <summary>Returns null if the run is not to be observed. Call it after <see cref="PrepareRun"/>.</summary>
    /// <param name="onInterference">See <see cref="Observation.OnInterference"/>.</param>
    public virtual Observation? StartObservation(Action<string> onInterference) => null;

    /// <summary>
    /// Records the run for the task's dependents and for later runs. Call it whether or not it passed.
    /// </summary>
    public abstract void FinishRun(FinishedRun run);

    /// <summary>
    /// Removes the cache entry for the task's key, after the task has failed. There can be one if the same inputs
    /// passed earlier, and <c>--force</c> ran the task again.
    /// </summary>
    public virtual void Withdraw() { }
}
