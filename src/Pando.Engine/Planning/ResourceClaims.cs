using Pando.Model.Actions;
using Pando.Platform;

namespace Pando.Engine.Planning;

/// <summary>
/// Gives tasks their claims on named locks, batches and the terminal. Tasks that claim the same resource do not run at
/// the same time, unless they share it as one group. This class also rejects a plan in which a task would wait for a
/// persistent one, such as a development server, which never ends.
/// </summary>
internal static class ResourceClaims
{
    /// <exception cref="UsageException">A task would wait for ever.</exception>
    public static void Assign(List<PlannedTask> plan)
    {
        var interactiveTasks = plan.FindAll(task => task.Definition.IsInteractive);
        if (interactiveTasks.FindAll(task => task.Definition.IsPersistent) is [var first, var second, ..])
        {
            throw new UsageException(
                $"{first} and {second} are both persistent and interactive, and there is one keyboard. "
                    + "Run one at a time."
            );
        }

        foreach (var task in plan)
        {
            RejectWaitForPersistentTask(task);
            if (task.Definition.IsPersistent)
                RejectSharedLock(task, plan);

            AddClaims(task, hasInteractiveTask: interactiveTasks.Count > 0);
        }
    }

    private static void RejectWaitForPersistentTask(PlannedTask task)
    {
        var persistentTask = task.Awaited.FirstOrDefault(awaited => awaited.Definition.IsPersistent);
        if (persistentTask is null || OnlyStartsOtherTasks(task))
            return;

        throw new UsageException(
            $"{task} waits for {persistentTask}, which is persistent and never ends. "
                + "Remove the dependency, and name both tasks in the run."
        );
    }

    /// <summary>Whether neither the task nor anything that depends on it has a command to run.</summary>
    private static bool OnlyStartsOtherTasks(PlannedTask task) =>
        Graphs.FindReachable([task], next => next.Dependents).TrueForAll(next => next.Definition.Action is null);

    private static void RejectSharedLock(PlannedTask persistentTask, List<PlannedTask> plan)
    {
        if (persistentTask.Definition.Settings?.Locks is not [_, ..] locks)
            return;

        // Its own dependencies have released their locks by the time that it starts.
        var otherTasks = plan.Except(Graphs.FindReachable([persistentTask], next => next.Dependencies));
        var blockedTask = otherTasks.FirstOrDefault(task =>
            task.Definition.Settings?.Locks.Any(locks.Contains) == true
        );
        if (blockedTask is null)
            return;

        throw new UsageException(
            $"{blockedTask} shares a lock with {persistentTask}, which is persistent and would never give it up. "
                + "Run them apart."
        );
    }

    private static void AddClaims(PlannedTask task, bool hasInteractiveTask)
    {
        if (task.Definition.IsPersistent)
        {
            // A server would hold its claims for ever, and no task that shares one could start.
            task.Claims.Clear();
        }
        else if (hasInteractiveTask)
        {
            // An interactive task needs the terminal to itself. The others share it for their output.
            var sharingGroup = task.Definition.IsInteractive ? null : "output";
            task.Claims.Add(new ResourceClaim("terminal", sharingGroup));
        }

        // Tasks with the same batch key can be done by one process, which the first of them starts. The others would
        // only take up slots while they wait for it.
        if (task.Requirements.BatchKey is { } batch)
            task.Claims.Add(new ResourceClaim($"batch {batch}"));

        var locks = task.Definition.Settings?.Locks ?? [];
        task.Claims.AddRange(locks.Distinct().Select(name => new ResourceClaim($"lock {name}")));
    }
}
