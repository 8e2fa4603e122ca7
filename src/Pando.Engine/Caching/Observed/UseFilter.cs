using Pando.Engine.Caching.Outputs;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Projects;
using Pando.Platform.Files;
using Pando.Platform.Observing;

namespace Pando.Engine.Caching.Observed;

/// <summary>
/// Drops what a task did that is none of its inputs or outputs: its use of tools' caches, of the packages that it
/// installed itself, and of the files that its build tool reads for itself.
/// </summary>
/// <param name="workspace">The workspace.</param>
/// <param name="outputs">The task's outputs.</param>
/// <param name="places">Where paths lie.</param>
/// <param name="caches">The tools' caches in the workspace.</param>
/// <param name="tool">Null unless the task runs a build tool whose own files pando knows.</param>
internal sealed class UseFilter(
    Workspace workspace,
    TaskOutputs outputs,
    PathPlaces places,
    ToolCaches caches,
    IKnownTool? tool
)
{
    private readonly string[] _keyedFolders = [.. (tool?.KeyedFolders ?? []).Select(Disk.GetRealPath)];

    /// <summary>
    /// Whether one process did the work of several projects' tasks, so that it read the files of all.
    /// </summary>
    public bool IsBatch { get; init; }

    public List<UsedPath> InWorkspace { get; } = [];

    /// <summary>The paths outside the workspace. Those that the task changed are among them, even in scratch.</summary>
    public List<ObservedPath> Outside { get; } = [];

    /// <summary>The files of git that the task read, less the objects, which the others name by their hashes.</summary>
    public List<ObservedPath> GitFiles { get; } = [];

    /// <summary>Sorts the paths into the three lists.</summary>
    public void Sort(IReadOnlyList<ObservedPath> paths)
    {
        foreach (var path in paths)
        {
            if (
                path.Uses == PathUses.None
                || Array.Exists(_keyedFolders, folder => FullPaths.IsAtOrUnder(path.FullPath, folder))
            )
            {
                continue;
            }

            var place = places.Find(path.FullPath);
            if (place != PathPlace.Scratch && FindNameInGit(path.FullPath) is { } nameInGit)
                AddGitFile(path, nameInGit);
            else if (place == PathPlace.Workspace)
                AddWorkspacePath(path, places.ToWorkspacePath(path.FullPath));
            else if (path.UsesBesideTool != PathUses.None)
                Outside.Add(path);
        }

        foreach (var ecosystem in workspace.Ecosystems)
            RemoveOwnInstallation(ecosystem);
        if (outputs.Task.Definition.IsCacheable == true && !outputs.Task.IsAutoCached)
            RemoveByProductsOfCheck();
        InWorkspace.RemoveAll(used => caches.Contains(used.Path) || IsFolderOfTool(used));
    }

    /// <summary>The part of a path from its <c>.git</c> on, or null.</summary>
    private static string? FindNameInGit(string fullPath)
    {
        var start = fullPath.IndexOf("/.git/", StringComparison.Ordinal);
        if (start >= 0)
            return fullPath[start..];
        return fullPath.EndsWith("/.git", StringComparison.Ordinal) ? "/.git" : null;
    }

    /// <summary>A tool makes its own folders where they are missing, so it does not matter that it found one.</summary>
    private bool IsFolderOfTool(UsedPath used)
    {
        if (used.Before.Kind != FileKind.Folder || used.Has(PathUses.Listed | PathUses.Removed))
            return false;

        var toolFolders = outputs.Task.Project.Discovered.ToolFolders;
        var wouldMake = used.Has(PathUses.Replaced);
        return toolFolders.Any(folder => folder == used.Path || (wouldMake && folder.Contains(used.Path)));
    }

    private void AddGitFile(ObservedPath path, string nameInGit)
    {
        var isDerived =
            nameInGit.Contains("/objects/", StringComparison.Ordinal)
            || nameInGit.EndsWith("/objects", StringComparison.Ordinal)
            || nameInGit.EndsWith(".lock", StringComparison.Ordinal);

        // Many tools look for .git itself to find the top of the repository. A worktree has a file there.
        var isMarker = nameInGit == "/.git";
        if (!isDerived && !isMarker && path.UsesBesideTool != PathUses.None && tool is not { KeysCommit: true })
            GitFiles.Add(path);
    }

    private void AddWorkspacePath(ObservedPath seen, WorkspacePath path)
    {
        var isOwnState = new WorkspacePath(StateFolder.Name).Contains(path);
        if (isOwnState)
            return;

        var uses = seen.UsesBesideTool;
        if (uses != seen.Uses)
            uses |= GetToolUses(seen, path);
        if (uses != PathUses.None)
            InWorkspace.Add(new UsedPath(seen, path, uses, FileStamp.Read(seen.FullPath)));
    }

    /// <summary>
    /// What a build tool does on the orders of a project, such as copying a file, counts like any other use.
    /// </summary>
    private PathUses GetToolUses(ObservedPath seen, WorkspacePath path)
    {
        // Nothing tells for which of a batch's projects the tool used a file.
        if (IsBatch)
            return PathUses.None;
        if (seen.IsChanged)
            return seen.Uses;
        if (tool!.IsOwnFile(path) || path.SelfAndAncestors().Any(workspace.IsToolFolder))
            return PathUses.None;

        // A tool may test whether the start of any text with a slash is a folder beside the project. Such a text may be
        // a secret, which must not be stored as a path.
        if (!seen.Before.Exists && workspace.IsProjectFolder(path.Parent))
            return PathUses.None;

        // The tool searches each project that it loads, and the folders above.
        var project = outputs.Task.Project;
        var isInProject = workspace.FindOwners(path).Any(owner => owner.Kind == project.Kind);
        var isSearched = isInProject || path.Contains(project.Folder);
        return isSearched && seen.Before.Kind == FileKind.Folder ? PathUses.None : seen.Uses;
    }

    /// <summary>A built-in check is run for its verdict. What it builds on the way is only its tool's cache.</summary>
    private void RemoveByProductsOfCheck()
    {
        // Its tool reads git's index to list the sources, which the key has. The index changes with each commit.
        GitFiles.RemoveAll(path => Path.GetFileName(path.FullPath) == "index");

        IEnumerable<WorkspacePath> FindToolFolders(UsedPath used) =>
            used.Path.SelfAndAncestors().Where(workspace.IsToolFolder);

        var writtenFolders = InWorkspace
            .Where(used => used.Has(PathUses.Changed))
            .SelectMany(FindToolFolders)
            .ToHashSet();
        if (writtenFolders.Count > 0)
            InWorkspace.RemoveAll(used => FindToolFolders(used).Any(writtenFolders.Contains));
    }

    /// <summary>Packages that the task installs itself follow from its lockfile.</summary>
    private void RemoveOwnInstallation(Ecosystem ecosystem)
    {
        var hasInstalled = InWorkspace.Exists(used =>
            used.Has(PathUses.Changed) && ecosystem.IsWrittenByInstall(used.Path)
        );
        if (hasInstalled)
            InWorkspace.RemoveAll(used => ecosystem.IsInstalled(used.Path) && !caches.IsTracked(used.Path));
    }
}
