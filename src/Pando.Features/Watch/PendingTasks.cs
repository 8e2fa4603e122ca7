using Pando.Config;
using Pando.Engine.Caching;
using Pando.Engine.Changes;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Watch;

/// <summary>
/// What <c>pando watch</c> remembers between rounds, where a round is one run of the tasks: the edits that no round has
/// dealt with yet, and which tasks are unfinished, failing or done. From these it works out what must run next.
/// </summary>
internal sealed class PendingTasks(WorkspaceRoot root, Notices notices)
{
    private readonly TaskWriteDetector _taskWrites = new(notices);
    private readonly ContentTracker _contents = new();

    /// <summary>The content of lockfiles and manifests before the pending edits. Null for a missing file.</summary>
    private readonly Dictionary<WorkspacePath, byte[]?> _snapshots = [];

    /// <summary>
    /// Tasks that passed, but that the cache cannot replay. They stay done until an edit affects them.
    /// </summary>
    private readonly HashSet<TaskId> _doneWithoutCache = [];
    private HashSet<WorkspacePath>? _changedFiles = [];

    /// <summary>The files with pending edits. Null if events were lost, so that anything may have changed.</summary>
    public IReadOnlyCollection<WorkspacePath>? ChangedFiles => _changedFiles;

    /// <summary>
    /// The tasks that must run in the next round whatever changes, as when their round was cut short.
    /// </summary>
    public HashSet<TaskId> Unfinished { get; } = [];

    /// <summary>The tasks that failed the last time they ran.</summary>
    public HashSet<TaskId> Failing { get; } = [];

    /// <summary>Adds a burst of edits, and returns whether any of them is a real change.</summary>
    /// <param name="files">The files of the burst, or null if events were lost.</param>
    /// <param name="workspace">The workspace as it was last opened.</param>
    /// <param name="round">The number of the round that was running at the time, if one was.</param>
    public bool AddEdits(HashSet<WorkspacePath>? files, Workspace workspace, int? round)
    {
        if (files is null)
        {
            _changedFiles = null;
            return true;
        }

        var hasRealChange = false;
        foreach (var file in files)
        {
            var change = _contents.Update(file, workspace.Checkout);
            if (change == ContentChange.None)
                continue;

            var isTaskWrite = _taskWrites.RecordChange(file, round, isNewFile: change == ContentChange.Created);
            if (isTaskWrite)
                continue;

            _changedFiles?.Add(file);
            hasRealChange = true;
        }

        return hasRealChange;
    }

    /// <summary>Returns a test of whether a task must run, because the edits affect it or it was cut short.</summary>
    public Func<ProjectTask, bool> CreateAffectedFilter(Workspace workspace)
    {
        var changes = new ChangeSet(workspace.Checkout, _changedFiles, _snapshots);
        var impact = ChangeImpact.Find(workspace, changes);
        return task => Unfinished.Contains(task.Id) || IsAffected(task, workspace, impact);
    }

    /// <summary>
    /// Whether the next round may leave out a task that the cache cannot replay, because it passed earlier and no edit
    /// affects it.
    /// </summary>
    public bool IsDone(ProjectTask task, Func<ProjectTask, bool> isAffected)
    {
        if (!_doneWithoutCache.Contains(task.Id) || isAffected(task))
            return false;

        // Someone may have deleted its outputs since.
        return task.Outputs.IsEmpty || GlobSet.Find(root, [task.Outputs], asOutputs: true).Count > 0;
    }

    /// <summary>Records how the tasks of a round ended. A task that did not end is missing from <c>runs</c>.</summary>
    public void RecordResults(List<PlannedTask> plan, IReadOnlyDictionary<TaskId, TaskRun> runs)
    {
        foreach (var task in plan)
        {
            _doneWithoutCache.Remove(task.Id);
            if (!runs.TryGetValue(task.Id, out var run))
                continue;

            if (run.Status == RunStatus.Error)
                Failing.Add(task.Id);
            else
                Failing.Remove(task.Id);

            if (run.Status == RunStatus.Ok && !CanCacheReplay(task, run))
                _doneWithoutCache.Add(task.Id);
        }
    }

    /// <summary>Forgets the pending edits, because a round that deals with them has begun.</summary>
    public void BeginRound(Func<ProjectTask, bool> isAffected, Workspace workspace)
    {
        _doneWithoutCache.RemoveWhere(id => workspace.Tasks.Find(id) is not { } task || isAffected(task));
        Failing.RemoveWhere(id => workspace.Tasks.Find(id) is null);

        // The next edits are compared with the content that this round sees.
        var staleSnapshots = _snapshots.Keys.Where(file => _changedFiles is null || _changedFiles.Contains(file));
        foreach (var file in staleSnapshots.ToList())
            _snapshots[file] = TryRead(file);

        _changedFiles = [];
        Unfinished.Clear();
        _taskWrites.BeginRound();
    }

    /// <summary>
    /// Keeps the content of each lockfile and manifest that has no snapshot yet. Which projects an edit to such a file
    /// affects is found by comparing its old and new content.
    /// </summary>
    public void TakeSnapshots(ChangeFilter filter)
    {
        var manifests = filter.Workspace.Projects.Select(project => project.Manifest).OfType<WorkspacePath>();
        foreach (var file in filter.SlicedFiles.Concat(manifests).Append(RecordedInputs.File))
        {
            if (!_snapshots.ContainsKey(file))
                _snapshots[file] = TryRead(file);
        }
    }

    /// <summary>The task, and the tasks of the same project that it depends on.</summary>
    private static List<ProjectTask> IncludeLocalDependencies(ProjectTask task, Workspace workspace) =>
        Graphs.FindReachable([task], next =>
            workspace.FindTaskEdges(next).Select(edge => edge.Task).Where(other => other.Project == task.Project)
        );

    /// <summary>Whether one of the changes to a task's own project is an input of the task.</summary>
    private static bool ReadsChangedFile(ProjectTask task, Workspace workspace, ChangeImpact impact)
    {
        var project = task.Project;
        var inputs = workspace.Inputs.GetTaskInputs(task);

        bool IsInput(WorkspacePath file) =>
            inputs.IncludesOwnSource(file) || file == project.Manifest || ConfigFiles.IsProjectFile(file.Name);

        // A cause that is not a file applies to every task.
        return impact.GetCauses(project).Any(cause => cause.File is not { } file || IsInput(file));
    }

    /// <summary>Whether a change to the file may redefine the task, though the file is not one of its inputs.</summary>
    private static bool CanRedefine(WorkspacePath file, ProjectTask task, Workspace workspace)
    {
        if (file.Name is "turbo.json" or "turbo.jsonc")
            return true;

        return !task.Project.Folder.Contains(file)
            && workspace.Ecosystems.Any(ecosystem => ecosystem.IsManifest(file.Name));
    }

    private bool IsAffected(ProjectTask task, Workspace workspace, ChangeImpact impact)
    {
        if (task.Project.IsWorkspace)
            return impact.Affects(task);

        // Modified means that a file in the project's own folder changed. Affected means that only something else did,
        // such as a dependency, and then all its tasks run.
        var status = impact.GetStatus(task.Project);
        if (status != ProjectStatus.Modified)
            return status == ProjectStatus.Affected;

        // In a modified project, a task whose inputs leave out the changed files need not run.
        var localTasks = IncludeLocalDependencies(task, workspace);
        return localTasks.Any(local => ReadsChangedFile(local, workspace, impact))
            || impact.ListAffectedDependencies(task.Project).Any()
            || localTasks.Any(impact.HasChangedInputs)
            || _changedFiles!.Any(file => CanRedefine(file, task, workspace));
    }

    /// <summary>
    /// Whether the next round can count on a cache hit for the task. It cannot if the task is uncached, or if one of
    /// its dependencies is outside the plan or cannot be replayed either.
    /// </summary>
    private bool CanCacheReplay(PlannedTask task, TaskRun run)
    {
        var isUncached = run.Cache == CacheStatus.Off && task.Definition.Action is not null;
        var hasUncachedDependency = task.Dependencies.Exists(dependency => _doneWithoutCache.Contains(dependency.Id));
        return !isUncached && !task.LacksDependency && !hasUncachedDependency;
    }

    /// <summary>Null if the file is missing, and also if the file system refuses to read it.</summary>
    private byte[]? TryRead(WorkspacePath file)
    {
        byte[]? content = null;
        Disk.Try(() => content = Disk.TryRead(root.ToAbsolute(file)));
        return content;
    }
}
