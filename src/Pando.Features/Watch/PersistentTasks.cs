using Pando.Engine.Planning;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Features.Watch;

/// <summary>
/// Runs the persistent tasks of <c>pando watch</c>, such as dev servers. They keep running while the other tasks run
/// again after each edit, so they are taken out of the plan, and started and stopped here.
/// </summary>
internal sealed class PersistentTasks : IDisposable
{
    private readonly Dictionary<TaskId, StartedTask> _started = [];

    /// <summary>Whether any task has been started and not stopped, even if it has ended by itself.</summary>
    public bool HasStartedTasks => _started.Count > 0;

    /// <summary>Removes the persistent tasks from a plan, along with the tasks that only group them.</summary>
    /// <returns>The persistent tasks.</returns>
    public static List<PlannedTask> RemoveFromPlan(List<PlannedTask> plan)
    {
        var persistent = plan.FindAll(task => task.Definition.IsPersistent);
        if (persistent.Count == 0)
            return persistent;

        var removed = Graphs.FindReachable(persistent, task => task.Dependents).ToHashSet();
        plan.RemoveAll(removed.Contains);
        foreach (var (index, task) in plan.Index())
        {
            task.Index = index;
            task.Dependents.RemoveAll(removed.Contains);
            task.RunsAfter.RemoveAll(removed.Contains);
        }

        return persistent;
    }

    public bool IsRunning(TaskId id) => _started.TryGetValue(id, out var task) && task.Thread.IsAlive;

    /// <summary>Runs a task on a thread of its own, after stopping any earlier run of it.</summary>
    public void Start(TaskId id, Action<CancellationToken> run)
    {
        Stop(other => other == id);

        var cancellation = new CancellationTokenSource();
        var thread = Threads.Start(() => run(cancellation.Token));
        _started[id] = new StartedTask(cancellation, thread);
    }

    /// <summary>Returns once the processes of the stopped tasks are gone, and so their ports are free.</summary>
    public void Stop(Func<TaskId, bool> shouldStop)
    {
        // All are cancelled before any is waited for, so that they shut down at the same time.
        var ids = _started.Keys.Where(shouldStop).ToList();
        foreach (var id in ids)
            _started[id].Cancellation.Cancel();

        foreach (var id in ids)
        {
            var task = _started[id];
            task.Thread.Join();
            task.Cancellation.Dispose();
            _started.Remove(id);
        }
    }

    public void Dispose() => Stop(_ => true);

    /// <summary>The thread of one task, and the means to stop it.</summary>
    private sealed record StartedTask(CancellationTokenSource Cancellation, Thread Thread);
}
