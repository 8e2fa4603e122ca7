using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Engine.Workspaces;

/// <summary>
/// Finds the tasks that one entry of a task's <c>dependsOn</c> names. <c>build</c> is the task of the same project, or
/// else the workspace's own. <c>^build</c> is that task in each of the project's dependencies. <c>app:build</c> is a
/// task's id, as is <c>//:build</c> for a task of the workspace itself. An entry may also have a selector,
/// <c>projects</c>, that says which projects to look in.
/// </summary>
/// <param name="workspace">The projects and their tasks.</param>
/// <param name="dependent">The task that has the entry.</param>
/// <param name="dependency">The entry.</param>
/// <param name="getProjectDependencies">Gets the projects that <c>^</c> stands for.</param>
internal sealed class TaskDependencyResolver(
    Workspace workspace,
    ProjectTask dependent,
    TaskDependency dependency,
    Func<Project, IEnumerable<Project>> getProjectDependencies
)
{
    /// <summary>A task's name or id.</summary>
    private readonly string _name = dependency.Target.TrimStart('^');

    private TaskCatalog Tasks => workspace.Tasks;

    private bool HasCaret => dependency.Target.StartsWith('^');

    /// <exception cref="UsageException">The config names a task that exists nowhere.</exception>
    public IEnumerable<ProjectTask> Resolve()
    {
        var mayNameOneTask = !HasCaret && dependency.Projects is null;
        if (mayNameOneTask)
        {
            if (dependency.MayBeMissing)
                return FindExactTask() is { } exactTask ? [exactTask] : [];
            if (IsIdOfTaskThatRestoreMayAdd())
                return [];

            var task = FindById() ?? FindInOwnProjectOrWorkspace();
            if (task is not null)
                return [task];
        }

        if (IsUnknownEverywhere())
            throw CreateError($"no project has a task '{_name}'.{Suggestions.Suggest(_name, Tasks.AllNames)}");

        // A plain name that was not found above gives nothing here, except that a task of the workspace then waits for
        // every project's task of that name.
        return FindAcrossProjects();
    }

    /// <summary>
    /// An entry that may be missing comes from another tool's config, which says exactly whose task it means.
    /// </summary>
    private ProjectTask? FindExactTask() =>
        TaskCatalog.HasWorkspacePrefix(_name)
            ? Tasks.Find(Tasks.WorkspaceProject, _name[TaskCatalog.WorkspacePrefix.Length..])
            : Tasks.Find(dependent.Project, _name);

    /// <summary>
    /// Finds the task if the entry is an id. A task name from the config, such as <c>test:unit</c>, is not taken for
    /// one.
    /// </summary>
    private ProjectTask? FindById()
    {
        var isConfiguredTaskName = Tasks.IsMentioned(_name) && !TaskCatalog.HasWorkspacePrefix(_name);
        return isConfiguredTaskName ? null : Tasks.ResolveId(_name, CreateError, mayBeDisabled: true);
    }

    private ProjectTask? FindInOwnProjectOrWorkspace()
    {
        var ownTask = Tasks.Find(dependent.Project, _name);
        if (ownTask is not null)
        {
            // A workspace task that lists its own name means the projects' tasks of that name.
            var isWorkspaceTaskItself = ownTask == dependent && dependent.Project.IsWorkspace;
            return isWorkspaceTaskItself ? null : ownTask;
        }

        var workspaceTask = Tasks.Find(Tasks.WorkspaceProject, _name);
        return workspaceTask is { Definition.RequiresFullId: false } && workspaceTask != dependent
            ? workspaceTask
            : null;
    }

    /// <summary>Whether the config asks for a task that no project has or could have, which is likely a typo.</summary>
    private bool IsUnknownEverywhere()
    {
        var isFromConfig = dependency.Location is not null;
        var mustExist = isFromConfig && !dependency.MayBeMissing;

        // In a sparse checkout, a project that is left out may have the task.
        if (!mustExist || workspace.Checkout.Sparse.IsSparse)
            return false;

        return !Tasks.IsMentioned(_name)
            && !Tasks.AnyProjectHas(_name)
            && Tasks.SplitId(_name) is null
            && !workspace.Projects.Any(project => MayGainTaskFromRestore(project, _name));
    }

    private IEnumerable<ProjectTask> FindAcrossProjects()
    {
        var selected = dependency.Projects is { } selector
            ? workspace.Selectors.Resolve(selector, dependency.MayBeMissing)
            : null;

        foreach (var project in ListProjectsToSearch(selected))
        {
            var task = FindIfSelected(project, selected);

            // A selector may match the dependent's own project, which must not make the task wait for itself.
            if (task is not null && (selected is null || task != dependent))
                yield return task;
        }
    }

    /// <param name="selected">The projects that the entry's selector keeps. Null if it has none.</param>
    private IEnumerable<Project> ListProjectsToSearch(IReadOnlySet<Project>? selected)
    {
        if (HasCaret && !dependent.Project.IsWorkspace)
        {
            // Where a dependency does not supply the task, the search goes on to that project's dependencies.
            return Graphs.FindReachable(getProjectDependencies(dependent.Project), project =>
                FindIfSelected(project, selected) is null ? getProjectDependencies(project) : []
            );
        }
        if (selected is not null)
            return selected.OrderBy(project => project.Name, StringComparer.Ordinal);

        // The workspace counts as depending on all its projects.
        return dependent.Project.IsWorkspace ? workspace.Projects : [];
    }

    private ProjectTask? FindIfSelected(Project project, IReadOnlySet<Project>? selected) =>
        selected is null || selected.Contains(project) ? Tasks.Find(project, _name) : null;

    private bool IsIdOfTaskThatRestoreMayAdd()
    {
        if (Tasks.SplitId(_name) is not var (projectName, taskName))
            return false;
        if (workspace.FindByNameOrPath(projectName) is not [var project])
            return false;

        return MayGainTaskFromRestore(project, taskName) && Tasks.Find(project, taskName) is null;
    }

    /// <summary>
    /// Whether the task may appear once the project's packages are restored. It is safe to overlook such a task until
    /// then, because a run restores packages before it follows any edge.
    /// </summary>
    private static bool MayGainTaskFromRestore(Project project, string taskName) =>
        project.Discovered.ProvisionalTasks.Contains(taskName) && project.Discovered.IsAwaitingRestore();

    private UsageException CreateError(string message) =>
        dependency.Location?.CreateError(message) ?? new UsageException(message);
}
