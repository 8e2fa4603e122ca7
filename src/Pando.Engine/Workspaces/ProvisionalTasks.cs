using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Engine.Workspaces;

/// <summary>A task by its name, which the project may or may not have.</summary>
internal sealed record TaskReference(Project Project, string Name);

/// <summary>
/// Finds the projects that must be restored before a run can be planned. It follows <c>dependsOn</c> by name alone,
/// since a task that is missing now may be there after the restore.
/// </summary>
internal sealed class ProvisionalTasks(Workspace workspace)
{
    public bool Exist => workspace.Projects.Any(project => project.Discovered.ProvisionalTasks.Count > 0);

    /// <summary>What a task's name or id on the command line may mean.</summary>
    public IEnumerable<TaskReference> Named(string text, IEnumerable<Project> selected) =>
        selected
            .Append(workspace.Tasks.WorkspaceProject)
            .Select(project => new TaskReference(project, text))
            .Concat(ById(text));

    /// <summary>
    /// The provisional ones among these tasks and all that they may depend on. If there are any, the others that need
    /// a restore come too, so that one restore serves all.
    /// </summary>
    public List<TaskReference> ReachedFrom(IEnumerable<TaskReference> asked)
    {
        var reached = Graphs.Reachable(asked, DependenciesOf);
        if (!reached.Exists(IsProvisional))
            return [];
        return reached.FindAll(task => IsProvisional(task) || task.Project.Discovered.RestoringTask == task.Name);
    }

    private static bool IsProvisional(TaskReference task) =>
        task.Project.Discovered.ProvisionalTasks.Contains(task.Name);

    private IEnumerable<TaskReference> ById(string text)
    {
        if (workspace.Tasks.Split(text) is not var (owner, name))
            return [];

        var owners = owner == TaskId.Workspace ? [workspace.Tasks.WorkspaceProject] : workspace.Named(owner);
        return owners.Select(project => new TaskReference(project, name));
    }

    private IEnumerable<TaskReference> DependenciesOf(TaskReference task)
    {
        var dependencies = workspace.Tasks.Find(task.Project, task.Name)?.Definition.DependsOn ?? [];
        return dependencies.SelectMany(dependency => MeantBy(dependency, task.Project));
    }

    private IEnumerable<TaskReference> MeantBy(TaskDependency dependency, Project project)
    {
        var name = dependency.Target.TrimStart('^');
        IEnumerable<Project> owners = [project];
        if (dependency.Target.StartsWith('^') && !project.IsWorkspace)
        {
            owners = Graphs.Reachable(project.Prerequisites, next =>
                workspace.Tasks.Find(next, name) is null ? next.Prerequisites : []
            );
        }
        else if (dependency.Projects is { } selector)
        {
            owners = workspace.Selectors.Of(selector, dependency.MayBeMissing);
        }
        else if (project.IsWorkspace)
        {
            owners = workspace.Projects;
        }

        return Named(name, owners);
    }
}
