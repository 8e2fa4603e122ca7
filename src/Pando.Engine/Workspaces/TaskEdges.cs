using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Engine.Workspaces;

/// <summary>A task that must run first, and the entry of <c>dependsOn</c> that says so.</summary>
internal sealed record TaskEdge(ProjectTask Task, TaskDependency By);

/// <summary>Finds the tasks that a task's <c>dependsOn</c> names.</summary>
internal static class TaskEdges
{
    /// <summary>The dependencies that <c>^</c> stands for.</summary>
    private delegate IEnumerable<Project> ProjectsBelow(Project project);

    /// <summary>Where two entries name one task, the later has the say.</summary>
    /// <exception cref="UsageException">The config names a task that exists nowhere.</exception>
    public static List<TaskEdge> DependenciesOf(this Workspace workspace, ProjectTask task)
    {
        var edges = FindEdges(workspace, task, project => project.Prerequisites);
        if (workspace.HasBrokenCycles)
            AddEdgesAcrossCycles(workspace, task, edges);
        return edges;
    }

    private static List<TaskEdge> FindEdges(Workspace workspace, ProjectTask task, ProjectsBelow below)
    {
        var edges = task
            .Definition.DependsOn.SelectMany(dependency =>
                Resolve(workspace, task, dependency, below).Select(other => new TaskEdge(other, dependency))
            )
            .ToList();
        return task.Definition.DependsOn.Count < 2
            ? edges
            : [.. edges.GroupBy(edge => edge.Task).Select(same => same.Last())];
    }

    /// <summary>
    /// A package's build goes ahead of a dependency that closes a cycle, but its tests must not run against that
    /// dependency's old build. So a task gets each edge that it or its own build went without, unless it leads back.
    /// </summary>
    private static void AddEdgesAcrossCycles(Workspace workspace, ProjectTask task, List<TaskEdge> edges)
    {
        List<TaskEdge> Kept(ProjectTask from) => FindEdges(workspace, from, project => project.Prerequisites);
        List<TaskEdge> All(ProjectTask from) =>
            FindEdges(workspace, from, project => project.Prerequisites.Concat(project.BuiltLater));
        IEnumerable<ProjectTask> Next(ProjectTask from) => All(from).Select(edge => edge.Task);

        var ownTasks = Graphs.Reachable([task], from => Next(from).Where(other => other.Project == task.Project));
        var dropped = ownTasks.SelectMany(own =>
            All(own).ExceptBy(Kept(own).Select(edge => edge.Task), edge => edge.Task)
        );
        foreach (var edge in dropped)
        {
            // A check that runs a task is another object with that task's id.
            var leadsBack = Graphs.Reachable([edge.Task], Next).Exists(other => other.Id == task.Id);
            if (!leadsBack && !edges.Exists(known => known.Task == edge.Task))
                edges.Add(edge);
        }
    }

    private static IEnumerable<ProjectTask> Resolve(
        Workspace workspace,
        ProjectTask task,
        TaskDependency dependency,
        ProjectsBelow below
    )
    {
        var (tasks, project, name) = (workspace.Tasks, task.Project, dependency.Target.TrimStart('^'));
        var isHere = !dependency.Target.StartsWith('^') && dependency.Projects is null;
        UsageException Error(string message) => dependency.Place?.Error(message) ?? new(message);
        if (dependency.MayBeMissing && isHere)
        {
            // Other tools say outright whose task they mean.
            var meant = name.StartsWith(TaskCatalog.WorkspacePrefix, StringComparison.Ordinal)
                ? tasks.Find(tasks.WorkspaceProject, name[TaskCatalog.WorkspacePrefix.Length..])
                : tasks.Find(project, name);
            return meant is null ? [] : [meant];
        }

        if (isHere && NamesTaskToCome(workspace, name))
            return [];
        if (
            isHere
            && (!tasks.IsMentioned(name) || name.StartsWith(TaskCatalog.WorkspacePrefix, StringComparison.Ordinal))
            && tasks.Qualified(name, Error, mayBeDisabled: true) is { } named
        )
        {
            return [named];
        }
        if (
            isHere
            && (
                tasks.Find(project, name)
                ?? (
                    tasks.Find(tasks.WorkspaceProject, name) is { Definition.NeedsId: false } shared && shared != task
                        ? shared
                        : null
                )
            )
                is { } own
            && !(own == task && project.IsWorkspace)
        )
        {
            return [own];
        }
        if (
            dependency is { Place: not null, MayBeMissing: false }
            && !workspace.Checkout.Sparse.IsNarrowed
            && !tasks.IsMentioned(name)
            && !tasks.AnyProjectHas(name)
            && tasks.Split(name) is null
            && !workspace.Projects.Any(other => MayGain(other, name))
        )
        {
            throw Error($"no project has a task '{name}'.{Suggestions.Suggest(name, tasks.AllNames)}");
        }

        // The workspace stands on all its projects.
        var chosen = dependency.Projects is { } selector
            ? workspace.Selectors.Of(selector, dependency.MayBeMissing)
            : null;
        bool IsLookedThrough(Project other) => chosen?.Contains(other) == false || tasks.Find(other, name) is null;
        IEnumerable<Project> searched =
            dependency.Target.StartsWith('^') && !project.IsWorkspace
                ? Graphs.Reachable(below(project), next => IsLookedThrough(next) ? below(next) : [])
            : chosen is not null ? chosen.OrderBy(other => other.Name, StringComparer.Ordinal)
            : project.IsWorkspace ? workspace.Projects
            : [];
        return searched
            .Where(other => chosen?.Contains(other) != false)
            .Select(other => tasks.Find(other, name))
            .OfType<ProjectTask>()
            .Where(other => chosen is null || other != task);
    }

    private static bool NamesTaskToCome(Workspace workspace, string id) =>
        workspace.Tasks.Split(id) is var (owner, name)
        && workspace.Named(owner) is [var project]
        && MayGain(project, name)
        && workspace.Tasks.Find(project, name) is null;

    /// <summary>Whether a restore may yet give the project this task. A run restores before it follows any edge.</summary>
    private static bool MayGain(Project project, string name) =>
        project.Discovered.ProvisionalTasks.Contains(name) && project.Discovered.AwaitsRestore();
}
