using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Engine.Caching.Outputs;

/// <summary>
/// One task's outputs in the checkout: which files they are, which of them pando may delete, and which links or files
/// stand in their way.
/// </summary>
/// <remarks>
/// A file is "declared" if the task's <c>outputs</c> patterns match it, and "recorded" if the task's last run or hit in
/// this checkout left it. An "obstacle" is a link or a file in the place of a folder above an output, as when
/// <c>dist</c> is a link and the output is <c>dist/app.js</c>.
/// </remarks>
internal sealed class TaskOutputs(Workspace workspace, PlannedTask task, RunRecords records)
{
    /// <summary>
    /// A made-up file name. <see cref="FindObstacleAbove"/> looks only above a path, so to check <c>dist</c> itself it
    /// is given <c>dist/_</c>.
    /// </summary>
    private const string AnyChild = "_";

    private readonly WorkspaceRoot _root = workspace.Checkout.Root;
    private readonly SourceTree _sources = workspace.Checkout.Sources;
    private readonly Dictionary<WorkspacePath, WorkspacePath?> _obstaclesByFolder = [];

    public PlannedTask Task => task;

    /// <summary>What the task had left in this checkout before this run. Null if nothing is recorded.</summary>
    public RunRecord? LastRecord { get; } = records.Find(task);

    /// <summary>The patterns under the task's <c>outputs</c>.</summary>
    public GlobSet Declared => task.Source.Outputs;

    /// <summary>Null unless the task's tool tracks its own outputs, as MSBuild does.</summary>
    public IToolOutputs? Tool => task.Requirements.ToolOutputs;

    public TaskExclusions Exclusions => field ??= new TaskExclusions(task);

    /// <summary>The outputs that nothing declares, and that the task was seen to write.</summary>
    public ObservedOutputs Observed => field ??= new ObservedOutputs(workspace.Checkout, this, records);

    private Dictionary<WorkspacePath, OutputFile> RecordedOutputs =>
        field ??= (LastRecord?.Outputs ?? []).ToDictionary(output => output.Path);

    private List<PlannedTask> DependenciesWithoutOutputs => field ??= FindDependenciesWithoutOutputs();

    public bool IsOutput(WorkspacePath path) => Declared.Matches(path) || IsInToolArea(path);

    /// <summary>Whether an entry of this task may hold the output.</summary>
    public bool MayHold(OutputFile output) =>
        output.IsObserved ? MayBeObservedOutput(output.Path) : IsOutput(output.Path);

    public bool MayBeObservedOutput(WorkspacePath path) =>
        !path.IsOutside && !path.IsRoot && !Exclusions.IsExcludedOutput(path);

    /// <summary>Whether the path is among those that the task's tool may write.</summary>
    public bool IsInToolArea(WorkspacePath path) => Tool is not null && Tool.WritableArea.Matches(path);

    public OutputFile? FindRecorded(WorkspacePath path) => RecordedOutputs.GetValueOrDefault(path);

    /// <summary>Returns the existing files that the declared patterns match.</summary>
    public List<WorkspacePath> FindDeclared() =>
        Declared.IsEmpty ? [] : GlobSet.Find(_root, [Declared], ShouldSkipFolder, asOutputs: true);

    /// <summary>Whether this task's patterns match the file, and no other task's do.</summary>
    public bool IsDeclaredExclusively(WorkspacePath path) =>
        Declared.Matches(path) && !task.OverlappingOutputs.Exists(otherOutputs => otherOutputs.Matches(path));

    /// <summary>
    /// Whether the file is recorded for another task, and that record can be believed: see
    /// <see cref="OwnsWhatItWrites"/>.
    /// </summary>
    public bool BelongsToAnotherTask(WorkspacePath path)
    {
        foreach (var (id, isObserved) in records.FindOtherWriters(path, task, DependenciesWithoutOutputs))
        {
            var writer = workspace.Tasks.Find(id);
            if (writer is not null && (OwnsWhatItWrites(writer) || isObserved))
                return true;
        }

        return false;
    }

    /// <summary>Whether the file may be deleted as stale, without the risk of losing someone's work.</summary>
    /// <param name="path">The file.</param>
    /// <param name="isReportedByTool">Whether the task's tool says that it wrote the file.</param>
    public bool CanDelete(WorkspacePath path, bool isReportedByTool = false)
    {
        var stamp = _root.GetStamp(path);
        if (!stamp.Exists || FindObstacleAbove(path) is not null || BelongsToAnotherTask(path))
            return false;

        var recorded = FindRecorded(path);
        var wasCreatedByTask = recorded is not null && !recorded.Traits.HasFlag(OutputTraits.Preexisting);
        if (wasCreatedByTask && recorded!.Matches(workspace.Checkout.Digests.GetState(path)))
            return true;
        if (isReportedByTool && !_sources.Listing.IsTracked(path))
            return true;

        // Someone else may have written this content, so the file may be deleted only if git ignores it.
        var isOwnPath = wasCreatedByTask || IsDeclaredExclusively(path);
        return isOwnPath && _sources.IsIgnored(path, isFolder: stamp.Kind == FileKind.Folder);
    }

    /// <summary>Deletes a file, and the output folders that this leaves empty.</summary>
    public void Delete(WorkspacePath path)
    {
        FileChanges.Delete(_root.ToAbsolute(path));
        for (var folder = path.Parent; IsEmptyOutputFolder(folder); folder = folder.Parent)
            FileChanges.TryDelete(_root.ToAbsolute(folder));
    }

    /// <summary>
    /// Returns the link or file that is in the place of a folder above the path, or null. pando never reads, writes or
    /// deletes an output through such an obstacle.
    /// </summary>
    public WorkspacePath? FindObstacleAbove(WorkspacePath path)
    {
        var folder = path.Parent;
        if (ContainsProject(folder))
            return null;
        if (_obstaclesByFolder.TryGetValue(folder, out var knownObstacle))
            return knownObstacle;

        var obstacle = FindObstacleAbove(folder);
        if (obstacle is null && _root.GetStamp(folder).Kind is not (FileKind.Folder or FileKind.Missing))
            obstacle = folder;

        _obstaclesByFolder[folder] = obstacle;
        return obstacle;
    }

    /// <summary>Call this after creating or deleting a link or a folder, since obstacles are remembered.</summary>
    public void ForgetObstacles() => _obstaclesByFolder.Clear();

    /// <summary>
    /// Returns the links that are in the place of an output folder, such as <c>dist</c> for the pattern <c>dist/**</c>,
    /// or of a folder above one.
    /// </summary>
    /// <param name="isAfterRun">Whether the task has just run, and so may have created a link.</param>
    public List<WorkspacePath> FindLinkedFolders(bool isAfterRun = false)
    {
        ForgetObstacles();

        // A link that a pattern names literally, and that the task creates, is an ordinary output.
        bool IsOwnLink(Glob glob) => glob.IsLiteral && (isAfterRun || FindRecorded(glob.Start)?.Kind == FileKind.Link);
        var declaredPaths = Declared.Includes.Select(glob => IsOwnLink(glob) ? glob.Start : glob.Start.Child(AnyChild));
        var toolPaths = (Tool?.WritableArea.Includes ?? []).Select(glob => glob.Start.Child(AnyChild));

        var obstacles = declaredPaths.Concat(toolPaths).Select(FindObstacleAbove).OfType<WorkspacePath>();
        return [.. obstacles.Where(IsFolderLink).Distinct()];
    }

    /// <summary>
    /// Deletes each link that is in the place of an output folder and leads to sources, since the task would
    /// overwrite those sources. It stops at the first link that it must not delete.
    /// </summary>
    /// <returns>
    /// The link that was not deleted, because git tracks it or it leads to something other than sources. The caller
    /// must then not cache the task. Null if no link remains.
    /// </returns>
    public WorkspacePath? RemoveLinksToSources()
    {
        foreach (var link in FindLinkedFolders())
        {
            if (IsDeliberateLink(link))
                return link;
            FileChanges.Delete(_root.ToAbsolute(link));
        }

        ForgetObstacles();
        return null;
    }

    /// <summary>
    /// Returns the dependencies that may have written among this task's outputs without saying so: they declare no
    /// outputs, and their tool tracks none. The search includes a task of another project, but does not go past it
    /// unless it only groups others. What lies further away is assumed not to write in this project.
    /// </summary>
    private List<PlannedTask> FindDependenciesWithoutOutputs()
    {
        var nearbyTasks = Graphs.FindReachable(task.Dependencies, other =>
            other.Project == task.Project || other.Definition.Action is null ? other.Dependencies : []
        );
        return nearbyTasks.FindAll(other => other.Source.Outputs.IsEmpty && other.Requirements.ToolOutputs is null);
    }

    /// <summary>
    /// Whether another task's record can be believed. It can if the task declares outputs, or if pando knows all that
    /// its action writes, which is what makes an action cacheable by default. Any other task records whatever appeared
    /// while it ran, so its record counts only if this task depends on it.
    /// </summary>
    private bool OwnsWhatItWrites(ProjectTask writer) =>
        !writer.Outputs.IsEmpty
        || writer.Definition.Action is { IsCacheableByDefault: true }
        || DependenciesWithoutOutputs.Exists(dependency => dependency.Id == writer.Id);

    private bool IsEmptyOutputFolder(WorkspacePath folder) =>
        !ContainsProject(folder) && Declared.Matches(folder) && Disk.List(_root.ToAbsolute(folder)).Count == 0;

    /// <summary>Whether the path is a link to anything but a file. A broken link counts too.</summary>
    private bool IsFolderLink(WorkspacePath path) =>
        _root.GetStamp(path).Kind == FileKind.Link && !_root.GetTargetStamp(path).IsFile;

    /// <summary>
    /// Whether git tracks the link, or it leads out of the workspace or to a folder that git ignores.
    /// </summary>
    private bool IsDeliberateLink(WorkspacePath link)
    {
        var target = _root.ToRelative(Disk.GetRealPath(_root.ToAbsolute(link)));
        if (_sources.Listing.IsTracked(link) || target.IsOutside)
            return true;

        // A link that leads nowhere resolves to its own path.
        var isBroken = target == link;
        return !isBroken && _sources.IsIgnored(target, isFolder: true);
    }

    /// <summary>
    /// Whether the search for outputs skips the folder, as it does the project's <c>node_modules</c>. Such a folder is
    /// searched if a pattern names it, or if it is inside an output folder.
    /// </summary>
    private bool ShouldSkipFolder(WorkspacePath folder) =>
        FileListing.IsNeverSource(folder.Name) && !IsRequested(folder);

    private bool IsRequested(WorkspacePath folder) =>
        Array.Exists(Declared.Includes, glob =>
            glob.NamesFolder(folder) || (!ContainsProject(glob.Start) && glob.Start.Contains(folder))
        );

    /// <summary>Whether the folder is the project's own or one above it, even above the workspace.</summary>
    private bool ContainsProject(WorkspacePath folder) => folder.Name is ".." || folder.Contains(task.Project.Folder);
}
