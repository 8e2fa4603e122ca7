using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;

namespace Pando.Engine.Running;

/// <summary>Turns a plan into steps for the <see cref="Schedule"/>, ranked by which should start first.</summary>
internal static class StartOrder
{
    /// <summary>The duration that is assumed for a task that has never run in this checkout.</summary>
    private const long DefaultDurationTicks = TimeSpan.TicksPerSecond;

    /// <summary>
    /// A hidden task only passes its dependencies on, and is never reported. It starts first, so that it does not
    /// change the order of the visible ones.
    /// </summary>
    private const int HiddenTaskRank = -1;

    /// <summary>
    /// Ranks the tasks by their planned phase, then by the longest remaining path, and then by name. A task's remaining
    /// path is its own duration plus that of the longest chain of tasks that wait for it.
    /// </summary>
    /// <param name="plan">The tasks.</param>
    /// <param name="isAlphabetical">Whether to ignore the remaining path.</param>
    /// <param name="records">Tells how long each task took last time.</param>
    public static List<Step> CreateSteps(IReadOnlyList<PlannedTask> plan, bool isAlphabetical, RunRecords records)
    {
        var remainingTicks = isAlphabetical ? new long[plan.Count] : MeasureRemainingPaths(plan, records);
        var sortedTasks = plan.ToList();
        sortedTasks.Sort((a, b) => Compare(a, b, remainingTicks));

        var ranks = new int[plan.Count];
        for (var rank = 0; rank < sortedTasks.Count; rank++)
            ranks[sortedTasks[rank].Index] = rank;
        return [.. plan.Select(task => CreateStep(task, ranks[task.Index]))];
    }

    /// <summary>Returns the order of a run that starts one step at a time, and in which all pass.</summary>
    public static IEnumerable<int> GetSerialOrder(IReadOnlyList<Step> steps)
    {
        var schedule = new Schedule(steps, slots: 1);
        while (schedule.Start() is { } step)
        {
            yield return step;
            schedule.Finish(step, passed: true);
        }
    }

    /// <summary>For each task, adds its own duration to that of the longest chain of tasks that wait for it.</summary>
    private static long[] MeasureRemainingPaths(IReadOnlyList<PlannedTask> plan, RunRecords records)
    {
        // Going backwards visits each task after all those that wait for it.
        var remainingTicks = new long[plan.Count];
        for (var i = plan.Count - 1; i >= 0; i--)
        {
            // The extra tick makes a longer chain win even where its tasks took no time.
            var durationTicks = records.Find(plan[i])?.Duration.Ticks ?? DefaultDurationTicks;
            remainingTicks[i] += durationTicks + 1;

            foreach (var awaited in plan[i].Awaited)
                remainingTicks[awaited.Index] = Math.Max(remainingTicks[awaited.Index], remainingTicks[i]);
        }

        return remainingTicks;
    }

    private static int Compare(PlannedTask a, PlannedTask b, long[] remainingTicks)
    {
        if (a.Phase != b.Phase)
            return a.Phase.CompareTo(b.Phase);

        var longestFirst = remainingTicks[b.Index].CompareTo(remainingTicks[a.Index]);
        if (longestFirst != 0)
            return longestFirst;

        var byProject = string.CompareOrdinal(a.Project.Name, b.Project.Name);
        return byProject != 0 ? byProject : string.CompareOrdinal(a.Label.Task, b.Label.Task);
    }

    private static Step CreateStep(PlannedTask task, int rank)
    {
        // A conditional dependency need not pass: the task may ask for "status: error", for example. So the schedule
        // only waits for it to end, and RunConditions then looks at how it ended.
        var conditionalDependencies = task.Dependencies.FindAll(dependency =>
            task.SpecialEdges.GetValueOrDefault(dependency) is { IsConditional: true }
        );
        var mustPass = task.Dependencies.Except(conditionalDependencies).Concat(task.MustPassFirst);
        var mustEnd = task.RunsAfter.Concat(conditionalDependencies);

        return new Step(
            Needs: [.. mustPass.Select(other => other.Index)],
            After: [.. mustEnd.Select(other => other.Index)],
            task.Claims,
            Rank: task.Definition.IsHidden ? HiddenTaskRank : rank,
            TakesSlot: !task.Definition.IsPersistent
        );
    }
}
