using Pando.Model.Actions;
using Pando.Platform;

namespace Pando.Engine.Planning;

/// <summary>What tasks cannot share: named locks and the keyboard. Nothing can wait for a task that never ends.</summary>
internal static class ResourceClaims
{
    /// <exception cref="UsageException">A task would wait for ever.</exception>
    public static void Mark(List<PlannedTask> plan)
    {
        var interactive = plan.FindAll(task => task.Definition.IsInteractive);
        if (
            interactive.Find(task => task.Definition.IsPersistent) is { } lasting
            && interactive.Find(task => task != lasting && task.Definition.IsPersistent) is { } other
        )
        {
            throw new UsageException(
                $"{lasting} and {other} are both persistent and interactive, and there is one keyboard. Run one at a time."
            );
        }

        foreach (var task in plan)
        {
            if (
                task.Awaited.FirstOrDefault(awaited => awaited.Definition.IsPersistent) is { } endless
                && WaitsInEarnest(task)
            )
            {
                throw new UsageException(
                    $"{task} waits for {endless}, which is persistent and never ends. Remove the dependency, and name both tasks in the run."
                );
            }

            if (
                task.Definition is { IsPersistent: true, Settings.Locks: [_, ..] locks }
                && plan.Except(Graphs.Reachable([task], next => next.Dependencies))
                    .FirstOrDefault(rival => rival.Definition.Settings?.Locks.Intersect(locks).Any() == true)
                    is { } waiter
            )
            {
                throw new UsageException(
                    $"{waiter} shares a lock with {task}, which is persistent and would never give it up. Run them apart."
                );
            }

            // A server may hold its outputs for ever, and nothing else could start.
            if (task.Definition.IsPersistent)
                task.Claims.Clear();
            else if (interactive.Count > 0)
                task.Claims.Add(new("terminal", task.Definition.IsInteractive ? null : "output"));
            // The first of a batch does the work, and the others would only take up slots while they wait for it.
            if (task.Requirements.Batch is { } batch)
                task.Claims.Add(new($"batch {batch}"));
            task.Claims.AddRange(
                (task.Definition.Settings?.Locks ?? []).Distinct().Select(name => new ResourceClaim($"lock {name}"))
            );
        }
    }

    /// <summary>A task that only groups others, and that nothing waits for in turn, just starts them.</summary>
    private static bool WaitsInEarnest(PlannedTask task) =>
        Graphs.Reachable([task], next => next.Dependents).Exists(next => next.Definition.Action is not null);
}
