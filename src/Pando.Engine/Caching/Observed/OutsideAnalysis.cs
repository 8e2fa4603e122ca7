using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Observing;
using Pando.Platform.Processes;

namespace Pando.Engine.Caching.Observed;

/// <summary>
/// Works out the observed inputs outside the workspace, and names each so that it is found from another checkout or on
/// another machine: by PATH, from the home folder, or from the folders above the workspace.
/// </summary>
internal sealed class OutsideAnalysis(Checkout checkout, TaskOutputs outputs, PathPlaces places, ToolCaches caches)
{
    private readonly WorkspaceRoot _root = checkout.Root;
    private readonly string? _searchPath = outputs.Task.Call.GetVariable("PATH");

    public List<SeenInput> Inputs { get; } = [];

    /// <summary>
    /// These need no check for changes during the run: see <see cref="AddGitFiles"/> and <see cref="AddProgram"/>.
    /// </summary>
    public List<ObservedInput> UncheckedInputs { get; } = [];

    /// <summary>A path that the task changed and that no hit could restore, or null.</summary>
    public string? ChangedPath { get; private set; }

    public void AddPaths(List<ObservedPath> paths)
    {
        foreach (var path in paths)
        {
            if (!outputs.Exclusions.IsExcludedOutside(path.FullPath, _root))
                AddPath(path);
        }
    }

    /// <summary>
    /// git rewrites its index when it only reads, so the files count as they are at the end of the run.
    /// </summary>
    public void AddGitFiles(List<ObservedPath> paths)
    {
        foreach (var path in paths)
        {
            if (outputs.Exclusions.IsExcludedOutside(path.FullPath, _root) || SeenInput.IsTemporary(path))
                continue;

            if (WasChanged(path) && Path.GetFileName(path.FullPath) != "index")
                ChangedPath ??= path.FullPath;
            else
                UncheckedInputs.AddRange(Describe(path));
        }
    }

    private static bool WasChanged(ObservedPath path) =>
        path.IsChanged && UsedPath.WasChangedBy(path.Uses, path.Before, FileStamp.Read(path.FullPath));

    private void AddPath(ObservedPath path)
    {
        var isCache = caches.HasCacheName(new WorkspacePath(path.FullPath[1..]));
        var isScratch = isCache || places.Find(path.FullPath) == PathPlace.Scratch;
        if (isScratch && path.IsChanged)
            return;

        if (WasChanged(path))
        {
            if (!outputs.IsOutput(_root.ToRelative(path.FullPath)) && !SystemFiles.Contains(path.FullPath))
                ChangedPath ??= path.FullPath;
            return;
        }

        if (path.Before.Kind == FileKind.Special || path.IsMovedIn || SeenInput.IsTemporary(path))
            return;
        if (
            path.Before.Kind != FileKind.Folder
            && places.SearchFolders.Contains(path.Parent!.FullPath)
            && AddProgram(path)
        )
        {
            return;
        }

        var counts = isScratch
            ? path.Uses.HasFlag(PathUses.Run) && path.Before.Exists
            : !SystemFiles.Contains(path.FullPath);
        if (counts && !IsPassedThrough(path))
            Inputs.AddRange(Describe(path).Select(input => new SeenInput(input, path)));
    }

    /// <summary>
    /// Adds a path in a folder of PATH by its name. Returns whether that name says all about the path.
    /// </summary>
    private bool AddProgram(ObservedPath path)
    {
        var name = Path.GetFileName(path.FullPath);
        var program = ProgramPath.Find(name, _searchPath, folder: "/");
        var input = new ObservedInput(InputPlace.SearchPath, name, program is null ? InputKind.Absent : InputKind.File);
        var isFoundByName =
            program is not null && Disk.GetRealPath(Path.GetDirectoryName(program)!) == path.Parent!.FullPath;
        if (isFoundByName)
            Inputs.Add(new SeenInput(input, path));
        else
            UncheckedInputs.Add(input);
        return isFoundByName || !path.Before.Exists;
    }

    /// <summary>
    /// Whether it is a folder on the way to something else. Tools list those above the workspace to look for settings,
    /// and what else lies in the home folder must not matter.
    /// </summary>
    private bool IsPassedThrough(ObservedPath path)
    {
        if (path.Before.Kind != FileKind.Folder)
            return false;
        if (FullPaths.IsAtOrUnder(_root.Folder, path.FullPath) || FullPaths.IsAtOrUnder(places.Home, path.FullPath))
            return true;
        return path.Children is not null && !path.Uses.HasFlag(PathUses.Listed);
    }

    private IEnumerable<ObservedInput> Describe(ObservedPath path)
    {
        var kind = path.Entries is not null ? InputKind.Listing : SeenInput.GetKind(path);
        var fullPath = path.FullPath;
        var fromWorkspace = new ObservedInput(InputPlace.Workspace, _root.ToRelative(fullPath).Value, kind);
        if (FullPaths.IsAtOrUnder(fullPath, checkout.RepositoryRoot.Folder))
            return [fromWorkspace];

        var isInHome = FullPaths.IsAtOrUnder(fullPath, places.Home);
        var fromTop = isInHome
            ? new ObservedInput(InputPlace.Home, PathPlaces.GetRest(fullPath, places.Home), kind)
            : new ObservedInput(InputPlace.Machine, fullPath[1..], kind);

        if (isInHome && !FullPaths.IsAtOrUnder(_root.Folder, places.Home))
            return [fromTop];

        // The branch is the first name on the path that is not on the workspace's path too.
        var branch = path;
        while (!FullPaths.IsAtOrUnder(_root.Folder, branch.Parent!.FullPath))
            branch = branch.Parent;

        var sharedFolder = branch.Parent;
        var rest = PathPlaces.GetRest(fullPath, sharedFolder.FullPath);
        var isSettingOfUser = sharedFolder.FullPath == places.Home && rest.StartsWith('.');
        if (!branch.Before.Exists && IsAbsentAboveWorkspace(rest))
        {
            var above = new ObservedInput(InputPlace.AboveWorkspace, rest, kind);
            return isSettingOfUser ? [above, fromTop] : [above];
        }

        // The task may have come to a file near the workspace by a full path or by a relative one, so both must match.
        return sharedFolder.Parent is null || isSettingOfUser ? [fromTop] : [fromTop, fromWorkspace];
    }

    private bool IsAbsentAboveWorkspace(string path) =>
        ObservedInputReader.ListFoldersAbove(_root).All(folder => !FileStamp.Read(Path.Join(folder, path)).Exists);
}
