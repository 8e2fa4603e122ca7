using Pando.Config;
using Pando.Engine.Caching;
using Pando.Engine.Changes;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Engine.Workspaces;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Watch;

/// <summary>The edits that no round has dealt with yet, and the tasks that they call for.</summary>
internal sealed class PendingTasks(WorkspaceRoot root, Notices notices)
{
    private readonly OwnWrites _echoes = new(notices);
    private readonly Dictionary<WorkspacePath, (FileKind, Digest)> _seen = [];
    private readonly Dictionary<WorkspacePath, byte[]?> _earlier = [];

    /// <summary>Tasks that have passed, and that the cache could not answer for. They stay done until an edit reaches them.</summary>
    private readonly HashSet<TaskId> _done = [];
    private HashSet<WorkspacePath>? _files = [];

    /// <summary>Null where anything may have changed.</summary>
    public IReadOnlyCollection<WorkspacePath>? Files => _files;

    /// <summary>The tasks of a round that was cut short.</summary>
    public HashSet<TaskId> Unfinished { get; } = [];

    /// <summary>The tasks whose last turn ended in a failure.</summary>
    public HashSet<TaskId> Failing { get; } = [];

    /// <summary>Returns whether any of the files is news. One that was written again as it was is none.</summary>
    /// <param name="files">A burst.</param>
    /// <param name="workspace">The workspace as it last was.</param>
    /// <param name="round">The number of the round that was running meanwhile, if one was.</param>
    public bool Add(HashSet<WorkspacePath>? files, Workspace workspace, int? round)
    {
        var news = files
            ?.Where(file => IsChanged(file, workspace, out var isNew) && !_echoes.Hear(file, round, isNew))
            .ToList();
        if (news is null)
            _files = null;
        else
            _files?.UnionWith(news);
        return news is not [];
    }

    /// <summary>Those of the tasks that the edits reach.</summary>
    public Func<ProjectTask, bool> Reaches(Workspace workspace)
    {
        var impact = new ChangeImpact(workspace, new(workspace.Checkout, _files, _earlier));
        IEnumerable<ProjectTask> Beside(ProjectTask task) =>
            Graphs.Reachable([task], next =>
                workspace.DependenciesOf(next).Select(edge => edge.Task).Where(other => other.Project == task.Project)
            );
        bool ReadsOwn(ProjectTask task) =>
            Beside(task)
                .Select(workspace.Inputs.Of)
                .Any(inputs =>
                    impact
                        .CausesOf(task.Project)
                        .Any(cause =>
                            cause.File is not { } file
                            || inputs.KeepsOwn(file)
                            || file == task.Project.Manifest
                            || ConfigFiles.IsProjectFile(file.Name)
                        )
                );

        return task =>
            Unfinished.Contains(task.Id)
            || (
                task.Project.IsWorkspace
                    ? impact.Affects(task)
                    : impact.StatusOf(task.Project) switch
                    {
                        ProjectStatus.Modified => ReadsOwn(task)
                            || impact.Through(task.Project).Any()
                            || Beside(task).Any(impact.Touches)
                            || _files!.Any(file =>
                                file.Name is "turbo.json" or "turbo.jsonc"
                                || (
                                    !task.Project.Folder.Holds(file)
                                    && workspace.Ecosystems.Any(kind => kind.IsManifest(file.Name))
                                )
                            ),
                        var status => status == ProjectStatus.Affected,
                    }
            );
    }

    public bool IsDone(ProjectTask task, Func<ProjectTask, bool> reaches) =>
        _done.Contains(task.Id)
        && !reaches(task)
        && (task.Outputs.IsEmpty || GlobSet.Find(root, [task.Outputs], asOutputs: true).Count > 0);

    public void Note(List<PlannedTask> plan, IReadOnlyDictionary<TaskId, TaskRun> ended)
    {
        foreach (var task in plan)
        {
            _done.Remove(task.Id);
            if (ended.GetValueOrDefault(task.Id)?.Status is RunStatus.Error)
                Failing.Add(task.Id);
            else if (ended.ContainsKey(task.Id))
                Failing.Remove(task.Id);
            if (
                ended.GetValueOrDefault(task.Id) is { Status: RunStatus.Ok } run
                && (
                    (run.Cache == CacheStatus.Off && task.Definition.Action is not null)
                    || task.LacksDependency
                    || task.Dependencies.Exists(dependency => _done.Contains(dependency.Id))
                )
            )
            {
                _done.Add(task.Id);
            }
        }
    }

    /// <summary>Says that a round has taken the edits on.</summary>
    public void Clear(Func<ProjectTask, bool> reaches, Workspace workspace)
    {
        _done.RemoveWhere(id => workspace.Tasks.Find(id) is not { } task || reaches(task));
        Failing.RemoveWhere(id => workspace.Tasks.Find(id) is null);
        foreach (var file in _earlier.Keys.Where(file => _files?.Contains(file) != false).ToList())
            _earlier[file] = Read(file);
        _files = [];
        Unfinished.Clear();
        _echoes.BeginRound();
    }

    /// <summary>Keeps the content of the files whose changes are judged by comparing it: lockfiles and manifests.</summary>
    public void Remember(ChangeFilter relevance)
    {
        foreach (
            var file in relevance
                .Shared.Concat(relevance.Workspace.Projects.Select(project => project.Manifest).OfType<WorkspacePath>())
                .Where(file => !_earlier.ContainsKey(file))
        )
        {
            _earlier[file] = Read(file);
        }
    }

    private byte[]? Read(WorkspacePath file)
    {
        byte[]? content = null;
        Disk.Try(() => content = Disk.TryRead(root.Absolute(file)));
        return content;
    }

    private bool IsChanged(WorkspacePath file, Workspace workspace, out bool isNew)
    {
        var state = default(FileState);
        Disk.Try(() => state = workspace.Checkout.Digests.Of(file));
        var isKnown = _seen.TryGetValue(file, out var before);
        var existed =
            isKnown
            || workspace.Checkout.Sources.Listing.Contains(file)
            || file.IsOutside
            || workspace.Checkout.Sources.IsIgnored(file);
        isNew = !existed;

        // A file that came and went within the burst was an editor's or a tool's.
        if (!state.Stamp.Exists && !existed)
            return false;
        _seen[file] = (state.Stamp.Kind, state.Digest);
        return !isKnown || before != _seen[file];
    }
}
