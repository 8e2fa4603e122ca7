using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Engine.Workspaces;

/// <summary>
/// Finds the tasks that a task must wait for. Where projects depend on each other in a cycle,
/// <see cref="CycleBreaker"/> may have moved a dependency from a project's prerequisites to its deferred dependencies.
/// An ordinary edge follows only prerequisites, and a dropped edge is one that a deferred dependency would have given.
/// </summary>
internal static class TaskEdges
{
    /// <summary>Resolves a task's <c>dependsOn</c>. If two entries name the same task, the later one wins.</summary>
    /// <exception cref="UsageException">The config names a task that exists nowhere.</exception>
    public static List<TaskEdge> FindTaskEdges(this Workspace workspace, ProjectTask task)
    {
        var edges = FindOrdinaryEdges(workspace, task);
        if (workspace.HasBrokenCycles)
            AddEdgesAcrossCycles(workspace, task, edges);
        return edges;
    }

    private static List<TaskEdge> FindOrdinaryEdges(Workspace workspace, ProjectTask task) =>
        FindEdges(workspace, task, project => project.Prerequisites);

    /// <summary>Finds the edges that the task would have if no cycle among the projects had been broken.</summary>
    private static List<TaskEdge> FindAllEdges(Workspace workspace, ProjectTask task) =>
        FindEdges(workspace, task, project => project.Prerequisites.Concat(project.DeferredDependencies));

    private static List<TaskEdge> FindEdges(
        Workspace workspace,
        ProjectTask task,
        Func<Project, IEnumerable<Project>> getProjectDependencies
    )
    {
        var edges = new List<TaskEdge>();
        foreach (var dependency in task.Definition.DependsOn)
        {
            var resolver = new TaskDependencyResolver(workspace, task, dependency, getProjectDependencies);
            foreach (var target in resolver.Resolve())
                edges.Add(new TaskEdge(target, dependency));
        }

        if (task.Definition.DependsOn.Count < 2)
            return edges;

        return [.. edges.GroupBy(edge => edge.Task).Select(toSameTask => toSameTask.Last())];
    }

    /// <summary>
    /// Gives a task each edge that was dropped from it, or from a task of the same project that it waits for, unless
    /// that edge leads back to it. For example, if <c>a</c> defers its dependency on <c>b</c>, then <c>a:build</c> does
    /// not wait for <c>b:build</c>. But <c>a:test</c> does, so that it never runs against an old build of <c>b</c>.
    /// </summary>
    private static void AddEdgesAcrossCycles(Workspace workspace, ProjectTask task, List<TaskEdge> edges)
    {
        IEnumerable<ProjectTask> ListAllDependencies(ProjectTask from) =>
            FindAllEdges(workspace, from).Select(edge => edge.Task);

        var tasksOfSameProject = Graphs.FindReachable([task], from =>
            ListAllDependencies(from).Where(other => other.Project == task.Project)
        );
        foreach (var edge in tasksOfSameProject.SelectMany(from => FindDroppedEdges(workspace, from)))
        {
            // This compares ids, because a check that runs a task is another object with that task's id.
            var leadsBack = Graphs.FindReachable([edge.Task], ListAllDependencies).Exists(other => other.Id == task.Id);
            if (!leadsBack && !edges.Exists(existing => existing.Task == edge.Task))
                edges.Add(edge);
        }
    }

    private static IEnumerable<TaskEdge> FindDroppedEdges(Workspace workspace, ProjectTask task)
    {
        var allEdges = FindAllEdges(workspace, task);
        var keptTasks = FindOrdinaryEdges(workspace, task).Select(edge => edge.Task);
        return allEdges.ExceptBy(keptTasks, edge => edge.Task);
    }
}
