using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Engine.Caching.Observed;

/// <summary>Decides which names in a listed folder count, and hashes them.</summary>
/// <remarks>
/// A task's own outputs and the caches of tools never count. Nor do other tasks' outputs at the top of a project, such
/// as <c>dist</c> and <c>coverage</c>, which nearly every tool passes on its way to the sources. A task that needs one
/// depends on its maker, and in a clean checkout any other task might have run before it was made.
/// </remarks>
internal sealed class FolderListings(Workspace workspace, ToolCaches caches, GeneratedPaths generated)
{
    /// <summary>
    /// Lists a folder, and hashes the names that count. If git tracks them all, the hash is remembered under the
    /// folder's stamp, which changes with each name that is added or removed.
    /// </summary>
    /// <param name="input">The listing.</param>
    /// <param name="folder">Where its folder is.</param>
    /// <param name="outputs">The outputs of the task that listed it.</param>
    public Digest Read(ObservedInput input, WorkspacePath folder, TaskOutputs outputs)
    {
        var root = workspace.Checkout.Root;
        var digests = workspace.Checkout.Digests;
        var readAt = FileStamp.Now;
        var stamp = root.GetTargetStamp(folder);
        var mayRemember = input.SkippedNames.Length == 0 && outputs.Exclusions.IsEmpty && !folder.IsOutside;
        if (mayRemember && digests.FindRemembered(folder, stamp) is { } remembered)
            return remembered;

        var entries = root.FileSystem.List(root.ToAbsolute(folder));
        var digest = Hash(input, entries, outputs);
        var isSettled = stamp.Kind == FileKind.Folder && !stamp.IsTooRecent(readAt);
        if (mayRemember && isSettled && entries.TrueForAll(entry => caches.IsTracked(folder.Child(entry.Name))))
            digests.Remember(folder, new FileState(stamp, digest));
        return digest;
    }

    /// <summary>Hashes those of a folder's names that count.</summary>
    /// <param name="input">The listing.</param>
    /// <param name="entries">What is in its folder.</param>
    /// <param name="outputs">The outputs of the task that listed it.</param>
    public Digest Hash(ObservedInput input, List<FolderEntry> entries, TaskOutputs outputs)
    {
        entries.Sort(static (a, b) => string.CompareOrdinal(a.Name, b.Name));
        var folder = new WorkspacePath(input.Path);
        using var writer = new DigestWriter();
        foreach (var (name, isFolder) in entries)
        {
            if (Array.BinarySearch(input.SkippedNames, name, StringComparer.Ordinal) >= 0 && !IsTracked(input, name))
                continue;

            var path = folder.Child(name);
            var isInWorkspace = input.Place == InputPlace.Workspace && !folder.IsOutside;
            var isLeftOut = isInWorkspace ? IsLeftOut(path, outputs) : caches.HasCacheName(path);
            if (!isLeftOut)
                writer.Add(name).Add(isFolder ? 1 : 0);
        }

        return writer.Finish();
    }

    /// <summary>Whether a task made the path, so that it does not count when this task lists its folder.</summary>
    public bool IsMadeByTask(WorkspacePath path, TaskOutputs outputs)
    {
        if (outputs.IsOutput(path) || outputs.FindRecorded(path) is not null)
            return true;

        var folder = path.Parent;
        var isTopOfProject = workspace.IsProjectFolder(folder) || folder.Contains(outputs.Task.Project.Folder);
        return (isTopOfProject || IsAmongPackages(path)) && generated.Contains(path);
    }

    /// <summary>
    /// Whether a <c>node_modules</c> has no package, as when a tool made it only to keep its cache there.
    /// </summary>
    public bool IsEmptyPackagesFolder(WorkspacePath folder)
    {
        if (!FileListing.IsPackagesFolder(folder.Name))
            return false;

        var root = workspace.Checkout.Root;
        var entries = root.FileSystem.List(root.ToAbsolute(folder));
        return entries.TrueForAll(entry =>
            entry.Name is ".cache" or ".tmp" || caches.HasCacheName(folder.Child(entry.Name))
        );
    }

    /// <summary>Whether it is <c>node_modules/.cache</c> or the like, or lies directly in such a folder.</summary>
    private static bool IsAmongPackages(WorkspacePath path)
    {
        static bool IsHiddenFolder(WorkspacePath folder) =>
            folder.Name.StartsWith('.') && FileListing.IsPackagesFolder(folder.Parent.Name);

        return IsHiddenFolder(path) || IsHiddenFolder(path.Parent);
    }

    private bool IsTracked(ObservedInput input, string name) =>
        caches.IsTracked(new WorkspacePath(input.Path).Child(name));

    private bool IsLeftOut(WorkspacePath path, TaskOutputs outputs)
    {
        if (outputs.Exclusions.IsExcludedInput(path))
            return true;
        if (caches.IsTracked(path))
            return false;

        var belongsToTool = path.Name is ".git" || FileListing.IsNeverSource(path.Name) || workspace.IsToolFolder(path);
        return belongsToTool
            || caches.Contains(path)
            || outputs.Exclusions.IsExcludedOutput(path)
            || IsMadeByTask(path, outputs);
    }
}
