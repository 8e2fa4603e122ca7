using Pando.Platform;

namespace Pando.Engine.Planning;

/// <summary>
/// Starts a project's automatically cached tasks after its build, if that is in the run. Test runners and linters walk
/// through the whole project. Beside the build they would find its outputs half written, and so never hit.
/// </summary>
internal static class AutoCacheOrder
{
    public static void AddEdges(List<PlannedTask> tasks)
    {
        var autoTasks = tasks.FindAll(task => task.IsAutoCached);
        var builds = autoTasks.Where(task => task.Id.Task == "build").ToLookup(task => task.Project);
        if (builds.Count == 0)
            return;

        var awaitedTasks = tasks.SelectMany(task => task.Awaited).ToHashSet();
        foreach (var task in autoTasks)
        {
            if (builds[task.Project].FirstOrDefault() is not { } build || build == task || task.Awaited.Contains(build))
                continue;

            var wouldMakeCycle =
                awaitedTasks.Contains(task) && Graphs.FindReachable([build], other => other.Awaited).Contains(task);
            if (!wouldMakeCycle)
                task.RunsAfter.Add(build);
        }
    }
}
