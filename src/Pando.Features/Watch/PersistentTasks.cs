using Pando.Engine.Planning;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Features.Watch;

/// <summary>The persistent tasks, which outlive the round that starts them.</summary>
internal sealed class PersistentTasks : IDisposable
{
    private readonly Dictionary<TaskId, (CancellationTokenSource Stop, Thread Thread)> _running = [];

    public bool Any => _running.Count > 0;

    /// <summary>Takes the persistent tasks out of a plan, with those that only group them. Returns the former.</summary>
    public static List<PlannedTask> TakeFrom(List<PlannedTask> plan)
    {
        var servers = plan.FindAll(task => task.Definition.IsPersistent);
        var taken = Graphs.Reachable(servers, task => task.Dependents).ToHashSet();
        plan.RemoveAll(taken.Contains);
        foreach (var (index, task) in servers.Count == 0 ? [] : plan.Index())
        {
            task.Index = index;
            task.Dependents.RemoveAll(taken.Contains);
            task.After.RemoveAll(taken.Contains);
        }

        return servers;
    }

    public bool IsRunning(TaskId id) => _running.TryGetValue(id, out var server) && server.Thread.IsAlive;

    public void Start(TaskId id, Action<CancellationToken> run)
    {
        Stop(other => other == id);
        var stop = new CancellationTokenSource();
        _running[id] = (stop, Threads.Start(() => run(stop.Token)));
    }

    /// <summary>Returns once their processes are gone, and their ports free.</summary>
    public void Stop(Func<TaskId, bool> which)
    {
        var chosen = _running.Where(server => which(server.Key)).ToList();
        chosen.ForEach(server => server.Value.Stop.Cancel());
        foreach (var (id, server) in chosen)
        {
            server.Thread.Join();
            server.Stop.Dispose();
            _running.Remove(id);
        }
    }

    public void Dispose() => Stop(_ => true);
}
