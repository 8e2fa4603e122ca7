using Pando.Engine.Caching.Keys;
using Pando.Engine.Planning;
using Pando.Model.Actions;
using Pando.Model.Tasks;

namespace Pando.Engine.Caching;

/// <summary>
/// The cache as one task sees it. A run calls <see cref="TryReuse"/>, and on a miss <see cref="PrepareRun"/> and
/// <see cref="FinishRun"/>. There is one subclass for each <see cref="CacheMode"/>.
/// </summary>
internal abstract class TaskCache
{
    /// <summary>Why the task is not cached in this run, or null if it is.</summary>
    public string? WhyUncached { get; protected set; }

    /// <summary>Null if the task's input files were not read.</summary>
    public TaskKey? Key { get; protected set; }

    /// <summary>Opens the kind of cache that the task uses.</summary>
    /// <param name="cache">The run's cache.</param>
    /// <param name="task">A task whose dependencies have ended.</param>
    /// <param name="isReadOnly">Whether it is opened only to predict, and so must not change any output.</param>
    /// <param name="cancellation">Ends the task's probe.</param>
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

    public abstract void PrepareRun();

    public abstract void FinishRun(FinishedRun run);

    /// <summary>
    /// Removes the stored pass of a task that has failed on the same inputs, as it may under <c>--force</c>.
    /// </summary>
    public virtual void Withdraw() { }
}
