using Pando.Engine.Selection;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Engine.Planning;

/// <summary>The tasks that a command line names: some in every selected project, some by their whole id.</summary>
internal sealed class TaskRequest
{
    private readonly TaskCatalog _tasks;
    private readonly Notices _notices;
    private readonly string _foreignTool;
    private readonly List<string> _names = [];
    private readonly List<ProjectTask> _single = [];

    /// <exception cref="UsageException">No project in the workspace has one of the tasks.</exception>
    public TaskRequest(Workspace workspace, IEnumerable<string> texts)
    {
        _tasks = workspace.Tasks;
        _foreignTool = workspace.Settings.ForeignConfig.ToolName;
        _notices = workspace.Checkout.Notices;
        foreach (var text in texts.Distinct())
        {
            if (_tasks.Qualified(text, message => new(message)) is { } one)
            {
                _single.Add(
                    one.Project.IsAbsent ? throw new UsageException(AbsentProjects.Advice(one.Project.Name)) : one
                );
                continue;
            }

            var shared = _tasks.Find(_tasks.WorkspaceProject, text);
            if (shared is { Definition.NeedsId: false })
            {
                _single.Add(shared);
            }
            else if (!_tasks.AnyProjectHas(text))
            {
                throw new UsageException(
                    $"no project has a task '{text}'.{(shared is null ? Suggestions.Suggest(text, _tasks.AllNames) : $" The workspace's own script runs as '{shared}'.")}"
                );
            }
            _names.Add(text);
        }
    }

    /// <summary>
    /// Whether a flag says which projects to start from. If none does, another runner's tasks go to its members only.
    /// </summary>
    public bool NamesProjects { get; init; }

    /// <param name="selected">The projects that the flags keep, by name.</param>
    /// <param name="byDefault">Those of them that the default selector keeps. A task that is named by its id need not be among them.</param>
    /// <param name="partition">This machine's share.</param>
    /// <param name="keepsWorkspaceTask">Whether the flags keep a <c>//:</c> task.</param>
    public List<ProjectTask> In(
        IReadOnlyList<Project> selected,
        IReadOnlySet<Project> byDefault,
        Partition partition,
        Func<ProjectTask, bool> keepsWorkspaceTask
    )
    {
        var single = _single.ToLookup(task => task.Project);
        var work = new List<List<ProjectTask>>(selected.Count);
        foreach (var project in selected)
        {
            var tasks = byDefault.Contains(project) ? NamedIn(project) : [];
            work.Add(single.Contains(project) ? [.. tasks.Union(single[project])] : tasks);
        }

        if (!NamesProjects)
            LeaveOutNonMembers(work);
        return
        [
            .. single[_tasks.WorkspaceProject]
                .Distinct()
                .Where(task => partition.Number == 1 && keepsWorkspaceTask(task)),
            .. partition
                .Of(
                    work.Where(tasks => tasks.Exists(task => partition.Count == 1 || !task.Definition.IsHidden)),
                    tasks => tasks[0].Project.Name
                )
                .SelectMany(tasks => tasks),
        ];
    }

    private List<ProjectTask> NamedIn(Project project)
    {
        var tasks = new List<ProjectTask>();
        foreach (var name in _names)
        {
            if (_tasks.Find(project, name) is { } task)
                tasks.Add(task);
        }

        return tasks;
    }

    private void LeaveOutNonMembers(List<List<ProjectTask>> work)
    {
        bool IsLeftOut(ProjectTask task) => _tasks.IsBeyondForeignConfig(task) && !_single.Contains(task);
        var leftOut = work.SelectMany(tasks => tasks).Where(IsLeftOut).ToList();
        if (leftOut.Count == 0)
            return;

        work.ForEach(tasks => tasks.RemoveAll(IsLeftOut));
        var ids = Phrases.Few(leftOut.ConvertAll(task => $"{task} in {task.Project.Folder}"));
        _notices.Warn(
            $"left out, as {_foreignTool} runs only the members of the workspace: {ids}. "
                + "-p or --all runs such a task, and 'ignore' in pando.yaml drops its project."
        );
    }
}
