using System.Collections.Concurrent;
using Pando.Engine.Caching;
using Pando.Engine.Caching.Keys;
using Pando.Engine.Planning;
using Pando.Model.Actions;

namespace Pando.Engine.Running;

/// <summary>
/// Lets the first task of a batch that misses do the work of all the others that would. Each still takes its own turn,
/// and uses the result only if its key is the one that it had when the work began.
/// </summary>
internal sealed class BatchRunner(IReadOnlyList<TaskRun> runs, RunCache cache, IExecutor executor)
{
    private readonly ConcurrentDictionary<PlannedTask, (TaskKey? Key, CapturedOutput? Result)> _done = new();

    /// <summary>Null if the task must run alone.</summary>
    public CapturedOutput? ResultOf(PlannedTask task, TaskKey? key, CancellationToken cancellation)
    {
        if (task.Requirements.Batch is null)
            return null;
        if (_done.TryGetValue(task, out var done))
        {
            return done.Key?.Hash == key?.Hash && done.Key?.Seen.OwnChange(cache.Workspace.Checkout.Digests) is null
                ? done.Result
                : null;
        }

        List<(PlannedTask Task, TaskKey? Key)> members =
        [
            (task, key),
            .. Missing(task.Requirements.Batch, cancellation),
        ];
        var results =
            members.Count == 1
                ? null
                : task.Definition.Action!.RunTogether(
                    members.ConvertAll(member => member.Task.Definition.Action!),
                    task.Call,
                    ActionContext.Silent(executor, cancellation)
                );
        foreach (var (index, member) in members.Index())
            _done[member.Task] = (member.Key, results?[index]);
        return results?[0];
    }

    private IEnumerable<(PlannedTask, TaskKey?)> Missing(string batch, CancellationToken cancellation) =>
        from run in runs
        where
            run.Task.Requirements.Batch == batch
            && run is { StartedAt: null, Status: RunStatus.Planned }
            && !_done.ContainsKey(run.Task)
            && WouldRunNow(run.Task)
        where run.Task.Definition.Action!.Prepare(run.Task.Call, ActionContext.Silent(executor, cancellation))
        let visit = new StoredResultCache(cache, run.Task, onlyLooks: true, cancellation)
        where !visit.HasEntry()
        select (run.Task, visit.WhyUncached is null ? visit.Key : null);

    private bool WouldRunNow(PlannedTask task) =>
        task.Definition.Settings is not { Locks.Length: > 0 }
        && task.Awaited.All(awaited => runs[awaited.Index].Status != RunStatus.Planned)
        && task.Dependencies.Concat(task.Gates).All(needed => runs[needed.Index].LetsDependentsRun)
        && (RunConditions.Status(task, other => runs[other.Index]) ?? RunConditions.Absent(task, cache.Workspace))
            is null;
}
