using Pando.Engine.Selection;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Engine.Planning;

/// <summary>
/// The tasks that a command line names. A name such as <c>build</c> means that task in every selected project. An id
/// means one task: <c>app:build</c>, or <c>//:build</c> for a task of the workspace itself.
/// </summary>
internal sealed class TaskRequest
{
    private readonly Workspace _workspace;

    /// <summary>The names to look for in every selected project.</summary>
    private readonly List<string> _names = [];

    /// <summary>
    /// Single tasks: those that were named by id, and the workspace's own. <c>deploy</c> finds <c>//:deploy</c> too.
    /// </summary>
    private readonly List<ProjectTask> _specificTasks = [];

    /// <summary>
    /// Whether a flag such as <c>-p</c> or <c>--all</c> says which projects to start from. If none does,
    /// <see cref="LeaveOutSkippedByForeignRunner"/> applies.
    /// </summary>
    private readonly bool _hasExplicitSelection;

    private TaskRequest(Workspace workspace, bool hasExplicitSelection)
    {
        _workspace = workspace;
        _hasExplicitSelection = hasExplicitSelection;
    }

    private TaskCatalog Catalog => _workspace.Tasks;

    /// <summary>Looks up each name or id in the workspace.</summary>
    /// <exception cref="UsageException">No project in the workspace has one of the tasks.</exception>
    public static TaskRequest Resolve(
        Workspace workspace,
        IEnumerable<string> namesOrIds,
        bool hasExplicitSelection = false
    )
    {
        var request = new TaskRequest(workspace, hasExplicitSelection);
        foreach (var text in namesOrIds.Distinct())
        {
            var taskWithId = workspace.Tasks.ResolveId(text, message => new UsageException(message));
            if (taskWithId is null)
                request.AddByName(text);
            else
                request.AddById(taskWithId);
        }

        return request;
    }

    /// <exception cref="UsageException">No project in the workspace has one of the tasks.</exception>
    public static void RejectUnknownTasks(Workspace workspace, IEnumerable<string> namesOrIds) =>
        Resolve(workspace, namesOrIds);

    /// <summary>Finds the requested tasks that this machine should run, with the workspace's own first.</summary>
    /// <param name="selected">The projects that the flags keep, sorted by name.</param>
    /// <param name="defaultProjects">
    /// Those of them in which a task's bare name runs. A config may narrow that with a default selector, as to leave
    /// out the examples. A task that is named by its id runs in any selected project.
    /// </param>
    /// <param name="partition">This machine's part of the projects. The first also gets the workspace's tasks.</param>
    /// <param name="keepsWorkspaceTask">Whether the flags keep a <c>//:</c> task.</param>
    public List<ProjectTask> FindTasks(
        IReadOnlyList<Project> selected,
        IReadOnlySet<Project> defaultProjects,
        Partition partition,
        Func<ProjectTask, bool> keepsWorkspaceTask
    )
    {
        var specificTasks = _specificTasks.ToLookup(task => task.Project);
        var tasksByProject = FindTasksOfEachProject(selected, defaultProjects, specificTasks);
        if (!_hasExplicitSelection)
            LeaveOutSkippedByForeignRunner(tasksByProject);

        var result = new List<ProjectTask>();
        if (partition.Number == 1)
            result.AddRange(specificTasks[Catalog.WorkspaceProject].Distinct().Where(keepsWorkspaceTask));

        foreach (var tasks in KeepPartition(tasksByProject, partition))
            result.AddRange(tasks);
        return result;
    }

    /// <summary>Shares out the projects that have work, and keeps the tasks of those that this machine gets.</summary>
    private static List<List<ProjectTask>> KeepPartition(List<List<ProjectTask>> tasksByProject, Partition partition)
    {
        var projectsWithWork = tasksByProject.Where(tasks => HasWork(tasks, partition));
        return partition.Pick(projectsWithWork, tasks => tasks[0].Project.Name);
    }

    /// <summary>
    /// If <c>turbo.json</c> defines <c>build</c>, a project with no such script gets a hidden <c>build</c> task, which
    /// runs nothing but keeps its dependencies in the plan. That counts as work in a whole run. It does not when the
    /// run is split, since a partition that got only hidden tasks would have nothing of its own to run.
    /// </summary>
    private static bool HasWork(List<ProjectTask> tasks, Partition partition) =>
        partition.Count == 1 ? tasks.Count > 0 : tasks.Exists(task => !task.Definition.IsHidden);

    private void AddById(ProjectTask task)
    {
        if (task.Project.IsAbsent)
            throw new UsageException(AbsentProjects.DescribeAbsence(task.Project.Name));

        _specificTasks.Add(task);
    }

    private void AddByName(string name)
    {
        var workspaceTask = Catalog.Find(Catalog.WorkspaceProject, name);
        if (workspaceTask is { Definition.RequiresFullId: false })
        {
            _specificTasks.Add(workspaceTask);
        }
        else if (!Catalog.AnyProjectHas(name))
        {
            var hint = workspaceTask is null
                ? Suggestions.Suggest(name, Catalog.AllNames)
                : $" The workspace's own script runs as '{workspaceTask}'.";
            throw new UsageException($"no project has a task '{name}'.{hint}");
        }

        // Projects may have a task of this name even if the workspace has one too.
        _names.Add(name);
    }

    private List<List<ProjectTask>> FindTasksOfEachProject(
        IReadOnlyList<Project> selected,
        IReadOnlySet<Project> defaultProjects,
        ILookup<Project, ProjectTask> specificTasks
    )
    {
        var tasksByProject = new List<List<ProjectTask>>(selected.Count);
        foreach (var project in selected)
        {
            var tasks = defaultProjects.Contains(project) ? FindNamedTasks(project) : [];
            if (specificTasks.Contains(project))
                tasks = [.. tasks.Union(specificTasks[project])];
            tasksByProject.Add(tasks);
        }

        return tasksByProject;
    }

    private List<ProjectTask> FindNamedTasks(Project project)
    {
        var tasks = new List<ProjectTask>();
        foreach (var name in _names)
        {
            if (Catalog.Find(project, name) is { } task)
                tasks.Add(task);
        }

        return tasks;
    }

    /// <summary>
    /// Another task runner, such as Turborepo, runs only the projects that the package manager lists, as under
    /// <c>workspaces</c> in <c>package.json</c>. This removes that runner's tasks from all other projects, unless they
    /// were named by id, and warns of them.
    /// </summary>
    private void LeaveOutSkippedByForeignRunner(List<List<ProjectTask>> tasksByProject)
    {
        bool IsLeftOut(ProjectTask task) => Catalog.IsSkippedByForeignRunner(task) && !_specificTasks.Contains(task);

        var leftOut = tasksByProject.SelectMany(tasks => tasks).Where(IsLeftOut).ToList();
        if (leftOut.Count == 0)
            return;

        foreach (var tasks in tasksByProject)
            tasks.RemoveAll(IsLeftOut);

        var toolName = _workspace.Settings.ForeignConfig.ToolName;
        var ids = Phrases.FormatList(leftOut.ConvertAll(task => $"{task} in {task.Project.Folder}"));
        _workspace.Checkout.Notices.Warn(
            $"left out, as {toolName} runs only the members of the workspace: {ids}. "
                + "-p or --all runs such a task, and 'ignore' in pando.yaml drops its project."
        );
    }
}
