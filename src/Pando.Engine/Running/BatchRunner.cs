using System.Collections.Concurrent;
using Pando.Engine.Caching;
using Pando.Engine.Caching.Keys;
using Pando.Engine.Planning;
using Pando.Model.Actions;

namespace Pando.Engine.Running;

/// <summary>
/// Runs several tasks in one process, for a tool that is slow to start. Tasks with the same <c>BatchKey</c> form a
/// batch. The first of them to miss in the cache also does the work of the others that could start and would miss. Each
/// of those is still scheduled as usual, and uses the result only if its cache key has not changed since the work
/// began.
/// </summary>
internal sealed class BatchRunner(IReadOnlyList<TaskRun> runs, RunCache cache, IExecutor executor)
{
    private readonly ConcurrentDictionary<PlannedTask, BatchResult> _results = new();

    /// <summary>
    /// Returns the task's output from its batch, running the batch first if needed. Null if the task must run alone.
    /// </summary>
    public BatchOutput? GetOutput(PlannedTask task, TaskKey? key, ActionContext taskContext)
    {
        if (task.Requirements.BatchKey is null)
            return null;
        if (_results.TryGetValue(task, out var result))
            return IsStillValid(result, key) ? result.Output : null;
        return RunBatch(task, key, taskContext);
    }

    private bool IsStillValid(BatchResult result, TaskKey? currentKey)
    {
        if (result.Key?.Hash != currentKey?.Hash)
            return false;
        return result.Key?.Snapshot.FindOwnChange(cache.Workspace.Checkout.Digests) is null;
    }

    private BatchOutput? RunBatch(PlannedTask task, TaskKey? key, ActionContext taskContext)
    {
        var context = ActionContext.CreateSilent(executor, taskContext.Cancellation);
        List<BatchMember> members = [new BatchMember(task, key), .. PrepareOtherMembers(task, context)];

        IReadOnlyList<CapturedOutput>? outputs = null;
        if (members.Count > 1)
        {
            var actions = members.ConvertAll(member => member.Task.Definition.Action!);
            var call = task.Call with { IsObserved = taskContext.Observation is not null };
            outputs = task.Definition.Action!.RunBatch(
                actions,
                call,
                context with
                {
                    Observation = taskContext.Observation,
                }
            );
        }

        foreach (var (index, member) in members.Index())
        {
            var output = outputs is null ? null : new BatchOutput(outputs[index], taskContext.Observation);
            _results[member.Task] = new BatchResult(member.Key, output);
        }

        return _results[task].Output;
    }

    /// <summary>Prepares the batch's other tasks that could start now, and returns those that would miss.</summary>
    private IEnumerable<BatchMember> PrepareOtherMembers(PlannedTask firstTask, ActionContext context)
    {
        foreach (var run in runs)
        {
            var task = run.Task;
            if (task.Requirements.BatchKey != firstTask.Requirements.BatchKey || !run.IsWaiting)
                continue;
            if (_results.ContainsKey(task) || !CouldStartNow(task))
                continue;

            var isPrepared = task.Definition.Action!.Prepare(task.Call, context);
            if (!isPrepared)
                continue;

            var taskCache = StoredResultCache.Create(cache, task, isReadOnly: true, context.Cancellation);
            if (!taskCache.HasEntry())
                yield return new BatchMember(task, taskCache.WhyUncached is null ? taskCache.Key : null);
        }
    }

    private bool CouldStartNow(PlannedTask task)
    {
        // The batch would run without holding this task's locks.
        if (task.Definition.Settings is { Locks.Length: > 0 })
            return false;

        // A task keeps the status Planned until it has ended.
        if (task.Awaited.Any(awaited => runs[awaited.Index].Status == RunStatus.Planned))
            return false;
        if (!task.Dependencies.Concat(task.MustPassFirst).All(needed => runs[needed.Index].LetsDependentsRun))
            return false;
        return RunConditions.FindSkipReason(task, runs, cache.Workspace) is null;
    }

    /// <summary>A task in a batch, with its key from before the work began, if it has one.</summary>
    private readonly record struct BatchMember(PlannedTask Task, TaskKey? Key);

    /// <summary>A member's key and output. The output is null if the batch gave none, so it must run alone.</summary>
    private readonly record struct BatchResult(TaskKey? Key, BatchOutput? Output);
}
