using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Engine.Workspaces;

/// <summary>
/// Finds the projects whose packages must be restored before a run can be planned. A task is provisional if the restore
/// may change it or add it, so this class follows <c>dependsOn</c> by name, even to tasks that do not exist yet.
/// </summary>
internal sealed class ProvisionalTasks(Workspace workspace)
{
    /// <summary>Whether any project has a provisional task.</summary>
    public bool HasAny => workspace.Projects.Any(project => project.Discovered.ProvisionalTasks.Count > 0);

    /// <summary>Lists every task that a name or an id on the command line may mean.</summary>
    public IEnumerable<TaskReference> ListCandidates(string nameOrId, IEnumerable<Project> selected) =>
        selected
            .Append(workspace.Tasks.WorkspaceProject)
            .Select(project => new TaskReference(project, nameOrId))
            .Concat(ListTasksWithId(nameOrId));

    /// <summary>
    /// Finds the provisional tasks among the requested ones and all that they may depend on. If there are any, the
    /// result also has the tasks among those that always need a restore first, so that one restore serves them all.
    /// </summary>
    public List<TaskReference> FindTasksToRestore(IEnumerable<TaskReference> requested)
    {
        var tasks = Graphs.FindReachable(requested, ListPossibleDependencies);
        if (!tasks.Exists(IsProvisional))
            return [];

        return tasks.FindAll(task => IsProvisional(task) || task.Project.Discovered.RestoringTask == task.Name);
    }

    private static bool IsProvisional(TaskReference task) =>
        task.Project.Discovered.ProvisionalTasks.Contains(task.Name);

    private IEnumerable<TaskReference> ListTasksWithId(string id)
    {
        if (workspace.Tasks.SplitId(id) is not var (owner, name))
            return [];

        var projects =
            owner == TaskId.WorkspaceName ? [workspace.Tasks.WorkspaceProject] : workspace.FindByNameOrPath(owner);
        return projects.Select(project => new TaskReference(project, name));
    }

    private IEnumerable<TaskReference> ListPossibleDependencies(TaskReference task)
    {
        var dependencies = workspace.Tasks.Find(task.Project, task.Name)?.Definition.DependsOn ?? [];
        return dependencies.SelectMany(dependency => ListPossibleTargets(dependency, task.Project));
    }

    private IEnumerable<TaskReference> ListPossibleTargets(TaskDependency dependency, Project project)
    {
        var name = dependency.Target.TrimStart('^');
        if (dependency.Target.StartsWith('^') && !project.IsWorkspace)
            return ListCandidates(name, ListDependenciesUpToTask(project, name));
        if (dependency.Projects is { } selector)
            return ListCandidates(name, workspace.Selectors.Resolve(selector, dependency.MayBeMissing));

        return ListCandidates(name, project.IsWorkspace ? workspace.Projects : [project]);
    }

    /// <summary>Lists a project's prerequisites, and goes on to theirs wherever one lacks the task.</summary>
    private List<Project> ListDependenciesUpToTask(Project project, string taskName) =>
        Graphs.FindReachable(project.Prerequisites, dependency =>
            workspace.Tasks.Find(dependency, taskName) is null ? dependency.Prerequisites : []
        );
}
