using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Changes;

/// <summary>
/// Matches the changed files against what this checkout last saw each task use. It leaves out what is declared, since
/// the declaration may know better: a lockfile is read whole, but only a part of it concerns one project.
/// </summary>
internal sealed class ObservedChanges
{
    private readonly Workspace _workspace;
    private readonly Dictionary<TaskId, TaskReads> _reads;
    private readonly ILookup<string?, TaskId> _idsByProject;
    private readonly HashSet<WorkspacePath> _changedPaths;

    /// <summary>Each changed path and each folder above one, with a changed path at or under it.</summary>
    private readonly Dictionary<WorkspacePath, WorkspacePath> _changeAtOrUnder = [];

    /// <summary>Each folder that gained or lost an entry, with the added or deleted file that did it.</summary>
    private readonly Lazy<Dictionary<WorkspacePath, WorkspacePath>> _changedListings;

    private ObservedChanges(
        Workspace workspace,
        ChangeSet changes,
        HashSet<WorkspacePath> changedPaths,
        Dictionary<TaskId, TaskReads> reads
    )
    {
        _workspace = workspace;
        _reads = reads;
        _idsByProject = reads.Keys.ToLookup(id => id.Project);
        _changedPaths = changedPaths;
        _changedListings = new(() => FindChangedListings(changes));

        foreach (var changed in changedPaths)
        {
            foreach (var path in changed.SelfAndAncestors())
            {
                if (!_changeAtOrUnder.TryAdd(path, changed))
                    break;
            }
        }
    }

    /// <summary>Null if nothing changed, or nothing has been observed.</summary>
    public static ObservedChanges? Load(Workspace workspace, ChangeSet changes, HashSet<WorkspacePath> changedPaths)
    {
        if (changedPaths.Count == 0)
            return null;

        var reads = workspace.ObservedFiles.GetAll();
        return reads.Count == 0 ? null : new ObservedChanges(workspace, changes, changedPaths, reads);
    }

    public bool HasSeen(TaskId task) => _reads.ContainsKey(task);

    /// <summary>Finds the causes of all the project's tasks. Those of a check concern only that check.</summary>
    public IEnumerable<ChangeCause> FindCauses(Project project) =>
        _idsByProject[project.Name]
            .OrderBy(id => id.Task, StringComparer.Ordinal)
            .Select(id => _workspace.Tasks.Find(project, id.Task))
            .OfType<ProjectTask>()
            .SelectMany(FindCauses)
            .DistinctBy(cause => cause.File);

    public IEnumerable<ChangeCause> FindCauses(ProjectTask task)
    {
        if (!_reads.TryGetValue(task.Id, out var reads))
            return [];

        var causes = MatchReads(task, reads);
        if (causes.Count == 0)
            return [];

        var inputs = _workspace.Inputs.GetTaskInputs(task);
        var dependencies = Graphs.FindReachable(task.Project.Dependencies, next => next.Dependencies).ToHashSet();
        bool IsAccountedFor(WorkspacePath file) =>
            inputs.Matches(file)
            || inputs.ListedPatterns.IsExcluded(file)
            || inputs.Slices.Any(slice => slice.File == file)
            || (task.Project.IsWorkspace && inputs.IncludesOwnSource(file))
            || _workspace.FindOwners(file).Any(dependencies.Contains);

        return causes.Where(cause => !IsAccountedFor(cause.File!.Value)).DistinctBy(cause => cause.File);
    }

    private List<ChangeCause> MatchReads(ProjectTask task, TaskReads reads)
    {
        var causes = new List<ChangeCause>();
        foreach (var file in reads.Files.Where(_changedPaths.Contains))
            causes.Add(new ChangeCause(file, $"was observed to be read by {task}"));

        foreach (var path in reads.AbsentPaths)
        {
            if (!_changeAtOrUnder.TryGetValue(path, out var file))
                continue;

            var subject = file == path ? "was" : $"is in {path}, which was";
            causes.Add(new ChangeCause(file, $"{subject} observed to be looked for by {task}"));
        }

        // Tools list the folders above a project while they look for their settings.
        var listedFolders = reads.ListedFolders.Where(folder => !folder.Contains(task.Project.Folder));
        foreach (var folder in listedFolders.Where(_changeAtOrUnder.ContainsKey))
        {
            if (_changedListings.Value.TryGetValue(folder, out var file))
            {
                causes.Add(
                    new ChangeCause(file, $"changes the entries of {folder}, which {task} was observed to list")
                );
            }
        }

        return causes;
    }

    private Dictionary<WorkspacePath, WorkspacePath> FindChangedListings(ChangeSet changes)
    {
        var files = changes.FindAddedOrDeleted().Where(_changedPaths.Contains).ToList();
        var addedOrDeleted = files.ToHashSet();
        var listings = new Dictionary<WorkspacePath, WorkspacePath>();
        foreach (var file in files)
        {
            // A folder that came or went with its files is itself a changed entry of the folder above it.
            foreach (var folder in file.Parent.SelfAndAncestors())
            {
                if (!listings.TryAdd(folder, file) || HasOtherFiles(folder, addedOrDeleted))
                    break;
            }
        }

        return listings;
    }

    private bool HasOtherFiles(WorkspacePath folder, HashSet<WorkspacePath> files)
    {
        foreach (var file in _workspace.Checkout.Sources.Listing.GetFilesUnder(folder))
        {
            if (!files.Contains(file))
                return true;
        }

        return false;
    }
}
