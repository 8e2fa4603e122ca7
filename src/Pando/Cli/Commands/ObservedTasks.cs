using Pando.Cli.Flags;
using Pando.Engine.Planning;
using Pando.Engine.Selection;
using Pando.Engine.Workspaces;
using Pando.Features.Checks;
using Pando.Model.Projects;
using Pando.Model.Tasks;

namespace Pando.Cli.Commands;

/// <summary>
/// Finds the tasks and checks that <c>pando inputs</c> is asked about, among those that were observed.
/// </summary>
internal sealed class ObservedTasks(Session session)
{
    private Workspace Workspace => session.Workspace;

    /// <summary>
    /// Defining the checks takes time, so it waits until a name or an id turns out not to be a task's.
    /// </summary>
    private CheckCatalog Checks =>
        field ??= CheckCatalog.Load(Workspace, CheckCommand.CreateRulesAction(session).Definition);

    private CheckTasks CheckTasks => field ??= new CheckTasks(Workspace, new CheckEdges(Workspace, Checks));

    private ILookup<TaskId, Check> ChecksById => field ??= Checks.All.ToLookup(CheckTasks.GetId);

    /// <summary>Lists them, sorted by id.</summary>
    /// <exception cref="Platform.UsageException">A name is that of no task and no check.</exception>
    public List<ProjectTask> Select()
    {
        var names = TaskFlags.GetNames(session.Flags);
        var named = names.SelectMany(ResolveName).ToHashSet();
        var selected = session.SelectProjects().ToHashSet();
        var keepsWorkspaceTasks = session.Criteria.Partition.Number == 1 && (names.Count > 0 || SelectsAllProjects());

        bool IsSelected(ProjectTask task) =>
            task.Project.IsWorkspace ? keepsWorkspaceTasks && HasWantedStatus(task) : selected.Contains(task.Project);

        var ids = Workspace.ObservedFiles.GetAll().Keys.Where(id => names.Count == 0 || named.Contains(id));
        var tasks = ids.Select(FindTask).OfType<ProjectTask>().Where(IsSelected);
        return [.. tasks.OrderBy(task => task.Id.Text, StringComparer.Ordinal)];
    }

    private bool SelectsAllProjects()
    {
        var withoutStatus = session.Criteria with { Affected = false, Modified = false };
        return session.Filter.Select(withoutStatus).Count == session.Filter.Select(new SelectionCriteria()).Count;
    }

    private bool HasWantedStatus(ProjectTask task) =>
        !session.Criteria.FiltersByStatus || session.Impact.Affects(task) || session.Impact.HasChangedInputs(task);

    /// <summary>Null if the task or the check no longer exists.</summary>
    private ProjectTask? FindTask(TaskId id)
    {
        if (Workspace.Tasks.Find(id) is { } task)
            return task;

        var check = ChecksById[id].FirstOrDefault(check => !check.IsAbsent);
        return check is null ? null : CheckTasks.CreateTask(check);
    }

    /// <summary>A name that both a task and a check have means the task.</summary>
    private IEnumerable<TaskId> ResolveName(string name)
    {
        if (!IsTask(name))
        {
            var checks = Checks.All.Where(check => IsNamed(check, name)).ToList();
            if (checks.Count > 0)
                return checks.Select(CheckTasks.GetId);
        }

        var request = TaskRequest.Resolve(Workspace, [name], hasExplicitSelection: true);
        HashSet<Project> projects = [.. Workspace.Projects];
        return request.FindTasks(Workspace.Projects, projects, Partition.Whole, _ => true).Select(task => task.Id);
    }

    private static bool IsNamed(Check check, string name) =>
        check.IsNamed(name) || check.Label.Text == name || CheckTasks.GetId(check).Text == name;

    private bool IsTask(string name)
    {
        var tasks = Workspace.Tasks;
        if (tasks.AnyProjectHas(name) || tasks.Find(tasks.WorkspaceProject, name) is not null)
            return true;
        if (tasks.SplitId(name) is not var (owner, taskName))
            return false;

        return tasks.Find(new TaskId(owner == TaskId.WorkspaceName ? null : owner, taskName)) is not null;
    }
}
