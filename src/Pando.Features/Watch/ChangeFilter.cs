using Pando.Engine.Workspaces;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Features.Watch;

/// <summary>
/// Tells <c>pando watch</c> which files and folders matter: those that some task may read, and not those that tasks and
/// editors write. It goes by the workspace as it was last opened. A file may be read in four ways: it is a source (in
/// the workspace, and not ignored by git), an input names its exact path, an input pattern matches it, or it lies
/// outside the workspace behind a tracked link.
/// </summary>
internal sealed class ChangeFilter(Workspace workspace)
{
    /// <summary>Vim creates a file of this name to test whether it can write to a folder.</summary>
    private const string VimProbeName = "4913";

    private HashSet<WorkspacePath>? _namedInputs;

    public Workspace Workspace => workspace;

    /// <summary>The shared files, such as lockfiles, of which only a project's own part counts as its input.</summary>
    public IEnumerable<WorkspacePath> SlicedFiles =>
        AllInputs.SelectMany(inputs => inputs.Slices).Select(slice => slice.File).Distinct();

    private WorkspaceRoot Root => workspace.Checkout.Root;

    private FileListing Listing => workspace.Checkout.Sources.Listing;

    private List<ProjectTask> AllTasks =>
        field ??= [.. workspace.Projects.Append(workspace.Tasks.WorkspaceProject).SelectMany(workspace.Tasks.GetAll)];

    private List<TaskInputs> AllInputs => field ??= CollectInputs();

    private IEnumerable<FileGroup> InputGroups => AllInputs.SelectMany(inputs => inputs.Groups).Distinct();

    private ILookup<WorkspacePath, GlobSet> OutputPatterns =>
        field ??= GlobSet.IndexByStart(AllTasks.Select(task => task.Outputs));

    /// <summary>The input patterns that may also match files which git ignores.</summary>
    private ILookup<WorkspacePath, GlobSet> InputPatterns => field ??= GlobSet.IndexByStart(CollectInputPatterns());

    /// <summary>
    /// The inputs that are given by their exact paths, those that were observed, and the config files.
    /// </summary>
    private HashSet<WorkspacePath> NamedInputs =>
        _namedInputs ??= [
            .. ListObservedNonSources(),
            .. InputGroups.SelectMany(group => group.Files),
            .. SlicedFiles,
            .. workspace.Settings.Files.WorkspaceWideFiles.Select(Root.ToRelative),
        ];

    /// <summary>The targets of tracked links that lie outside the workspace, other than its parent folders.</summary>
    private List<WorkspacePath> ExternalLinkTargets =>
        field ??= Listing
            .Links.Select(link => Root.ToRelative(Disk.GetRealPath(Root.ToAbsolute(link))))
            .Where(target => target.IsOutside && target.Name is not "..")
            .ToList();

    /// <summary>Call this after a round, whose tasks may have been seen to read other files.</summary>
    public void RefreshObservedFiles() => _namedInputs = null;

    /// <summary>Whether a change to the file may matter to some task.</summary>
    public bool IsRelevant(WorkspacePath file)
    {
        if (IsEditorTemporary(file) || IsWrittenByTasks(file))
            return false;

        return IsSource(file, isFolder: false)
            || NamedInputs.Contains(file)
            || ExternalLinkTargets.Exists(target => target.Contains(file))
            || MatchesInputPattern(file);
    }

    /// <summary>Whether the folder is worth watching, because an input may be in it or below it.</summary>
    public bool MayHoldInputs(WorkspacePath folder)
    {
        if (folder.SelfAndAncestors().Any(workspace.IsToolFolder))
            return false;

        return IsSource(folder, isFolder: true)
            || InputPatterns.SelectMany(sets => sets).Any(set => set.MayMatchBelow(folder))
            || NamedInputs.Any(folder.Contains)
            || ExternalLinkTargets.Exists(target => target.Contains(folder));
    }

    /// <summary>The folders of the inputs that git does not list, because they are ignored or lie outside.</summary>
    public IEnumerable<WorkspacePath> FindUnlistedInputFolders()
    {
        var unlistedFolders = NamedInputs
            .Select(file => file.Parent)
            .Distinct()
            .Where(folder => !folder.IsRoot && Listing.GetFilesUnder(folder).IsEmpty)
            .ToHashSet();
        var namedFiles = NamedInputs.Where(file =>
            unlistedFolders.Contains(file.Parent) && File.Exists(Root.ToAbsolute(file))
        );

        var linkPatterns = new GlobSet([.. ExternalLinkTargets.Select(Glob.ForPath)], []);
        List<GlobSet> patterns = [.. InputPatterns.SelectMany(sets => sets).Distinct(), linkPatterns];

        // Every folder that the search enters is included, because a matching file may appear there later.
        var searchedFolders = FindExistingStarts(patterns);
        bool ShouldSkipElseRecord(WorkspacePath folder)
        {
            if (FileListing.IsNeverSource(folder.Name) || workspace.IsToolFolder(folder))
                return true;

            searchedFolders.Add(folder);
            return false;
        }

        var matchedFiles = GlobSet.Find(Root, patterns, ShouldSkipElseRecord);
        return namedFiles.Concat(matchedFiles).Select(file => file.Parent).Union(searchedFolders);
    }

    private List<TaskInputs> CollectInputs()
    {
        var tasksWithOwnInputs = AllTasks.Where(task =>
            task.Definition.Inputs is not [TaskDefinition.DefaultInputsToken]
        );
        var owners = workspace.Projects.Append(workspace.Tasks.WorkspaceProject);
        var recordedTasks = owners.SelectMany(workspace.Inputs.Recorded.FindTasks);
        return
        [
            .. workspace.Projects.Select(workspace.Inputs.GetProjectInputs),
            .. tasksWithOwnInputs.Union(recordedTasks).Select(workspace.Inputs.GetTaskInputs),
        ];
    }

    /// <summary>The paths that tasks were seen to read or look for. Those that git lists are watched anyway.</summary>
    private IEnumerable<WorkspacePath> ListObservedNonSources() =>
        workspace
            .ObservedFiles.GetAll()
            .Values.SelectMany(reads => reads.Files.Concat(reads.AbsentPaths))
            .Where(path => !Listing.Contains(path));

    private IEnumerable<GlobSet> CollectInputPatterns()
    {
        var groupPatterns = InputGroups.Where(group => !group.ExcludesIgnoredFiles).SelectMany(group => group.Globs);
        return groupPatterns.Concat(AllInputs.Select(inputs => inputs.ListedPatterns));
    }

    /// <summary>The existing folders in which the patterns start, such as <c>src</c> for <c>src/**/*.ts</c>.</summary>
    private List<WorkspacePath> FindExistingStarts(List<GlobSet> sets) =>
        sets.SelectMany(set => set.Includes)
            .Select(glob => glob.Start)
            .Distinct()
            .Where(start => Directory.Exists(Root.ToAbsolute(start)))
            .ToList();

    private bool MatchesInputPattern(WorkspacePath file)
    {
        var possibleStarts = file.SelfAndAncestors();
        if (file.IsOutside)
        {
            // SelfAndAncestors stops before the leading "../..", where a pattern may start too.
            var leadingDots = file.Value.Split('/').TakeWhile(part => part == "..");
            possibleStarts = possibleStarts.Append(new WorkspacePath(string.Join('/', leadingDots)));
        }

        return possibleStarts.Any(start => InputPatterns[start].Any(set => set.Matches(file)));
    }

    /// <summary>Whether it is a backup, lock or swap file that an editor keeps beside the file that is open.</summary>
    private bool IsEditorTemporary(WorkspacePath file)
    {
        if (Listing.IsTracked(file))
            return false;

        var name = file.Name;
        var isBackupOrLock = name is [.., '~'] or ['.', '#', ..] or ['#', .., '#'];
        var isSwapFile = Path.GetExtension(name) is ".swp" or ".swx" or ".kate-swp";
        var isJetBrainsSafeWrite = name.Contains("___jb_", StringComparison.Ordinal);
        return isBackupOrLock || isSwapFile || isJetBrainsSafeWrite || name is VimProbeName or ".DS_Store";
    }

    private bool IsWrittenByTasks(WorkspacePath file) =>
        file.SelfAndAncestors()
            .Any(path => workspace.IsToolFolder(path) || OutputPatterns[path].Any(set => set.Matches(file)));

    private bool IsSource(WorkspacePath path, bool isFolder) =>
        !path.IsOutside && !workspace.Checkout.Sources.IsIgnored(path, isFolder);
}
