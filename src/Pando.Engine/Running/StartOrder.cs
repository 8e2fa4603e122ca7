using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;

namespace Pando.Engine.Running;

/// <summary>Which of several ready tasks starts first.</summary>
internal static class StartOrder
{
    /// <summary>By project and task name; or by the longest remaining path, going by how long each task took last time.</summary>
    public static List<Step> Steps(IReadOnlyList<PlannedTask> plan, bool alphabetical, RunRecords records)
    {
        var remaining = new long[plan.Count];
        for (var i = plan.Count - 1; i >= 0 && !alphabetical; i--)
        {
            remaining[i] += 1 + (records.Of(plan[i])?.Duration ?? TimeSpan.FromSeconds(1)).Ticks;
            foreach (var awaited in plan[i].Awaited)
                remaining[awaited.Index] = Math.Max(remaining[awaited.Index], remaining[i]);
        }

        var sorted = plan.ToList();
        sorted.Sort(
            (a, b) =>
                a.Phase != b.Phase ? a.Phase.CompareTo(b.Phase)
                : remaining[b.Index].CompareTo(remaining[a.Index]) is not 0 and var byPath ? byPath
                : string.CompareOrdinal(a.Project.Name, b.Project.Name) is not 0 and var byProject ? byProject
                : string.CompareOrdinal(a.Label.Task, b.Label.Task)
        );
        var ranks = new int[plan.Count];
        for (var rank = 0; rank < sorted.Count; rank++)
            ranks[sorted[rank].Index] = rank;
        return [.. plan.Select(task => StepOf(task, ranks[task.Index]))];
    }

    /// <summary>The order of a run that starts one task at a time, and in which all pass.</summary>
    public static IEnumerable<int> OneByOne(IReadOnlyList<Step> steps)
    {
        var schedule = new Schedule(steps, slots: 1);
        while (schedule.Start() is { } step)
        {
            yield return step;
            schedule.Finish(step, passed: true);
        }
    }

    private static Step StepOf(PlannedTask task, int rank)
    {
        // How such a dependency ended is looked at when the task's turn comes.
        var conditional = task.Dependencies.FindAll(dependency =>
            task.Edges.GetValueOrDefault(dependency) is { IsConditional: true }
        );

        // A task that is not seen goes first, so that it does not change the order of those that are.
        return new(
            [.. task.Dependencies.Except(conditional).Concat(task.Gates).Select(needed => needed.Index)],
            [.. task.After.Concat(conditional).Select(earlier => earlier.Index)],
            task.Claims,
            task.Definition.IsHidden ? -1 : rank,
            TakesSlot: !task.Definition.IsPersistent
        );
    }
}
