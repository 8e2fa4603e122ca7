using Pando.Platform;
using Pando.Tasks;

namespace Pando.Workspaces;

/// <summary>A task by its name, which the project may or may not have.</summary>
internal sealed record TaskMention(Project Project, string Name);

/// <summary>
/// Finds the projects that must be restored before a run can be planned. It follows <c>dependsOn</c> by name alone,
/// since a task that is missing now may be there after the restore.
/// </summary>
internal sealed class ProvisionalTasks(Workspace workspace)
{
    public bool Exist => workspace.Projects.Any(project => project.Found.ProvisionalTasks.Count > 0);

    /// <summary>What a task's name or id on the command line may mean.</summary>
    public IEnumerable<TaskMention> Named(string text, IEnumerable<Project> selected) =>
        selected.Append(workspace.Tasks.Itself).Select(project => new TaskMention(project, text)).Concat(ById(text));

    /// <summary>
    /// The provisional ones among these tasks and all that they may depend on. If there are any, the others that need
    /// a restore come too, so that one restore serves all.
    /// </summary>
    public List<TaskMention> ReachedFrom(IEnumerable<TaskMention> asked)
    {
        var reached = Graphs.Reachable(asked, DependenciesOf);
        if (!reached.Exists(IsProvisional))
            return [];
        return reached.FindAll(task => IsProvisional(task) || task.Project.Found.RestoringTask == task.Name);
    }

    private static bool IsProvisional(TaskMention task) => task.Project.Found.ProvisionalTasks.Contains(task.Name);

    private IEnumerable<TaskMention> ById(string text)
    {
        if (workspace.Tasks.Split(text) is not var (owner, name))
            return [];

        var owners = owner == TaskId.Workspace ? [workspace.Tasks.Itself] : workspace.Named(owner);
        return owners.Select(project => new TaskMention(project, name));
    }

    private IEnumerable<TaskMention> DependenciesOf(TaskMention task)
    {
        var dependencies = workspace.Tasks.Find(task.Project, task.Name)?.Definition.DependsOn ?? [];
        return dependencies.SelectMany(dependency => MeantBy(dependency, task.Project));
    }

    private IEnumerable<TaskMention> MeantBy(TaskDependency dependency, Project project)
    {
        var name = dependency.Target.TrimStart('^');
        IEnumerable<Project> owners = [project];
        if (dependency.Target.StartsWith('^') && !project.IsWorkspace)
            owners = Graphs.Reachable(project.Prerequisites, next => workspace.Tasks.Find(next, name) is null ? next.Prerequisites : []);
        else if (dependency.Projects is { } selector)
            owners = workspace.Selectors.Of(selector, dependency.MayBeMissing);
        else if (project.IsWorkspace)
            owners = workspace.Projects;

        return Named(name, owners);
    }
}
