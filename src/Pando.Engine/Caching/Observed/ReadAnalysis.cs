using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Platform.Files;
using Pando.Platform.Observing;

namespace Pando.Engine.Caching.Observed;

/// <summary>Works out the observed inputs among the workspace paths that a task did not change.</summary>
/// <remarks>
/// A file counts by its content even if the task only asked for its metadata. That is how make, Cargo and every other
/// tool with a cache of its own decides that it need not read the file.
/// </remarks>
internal sealed class ReadAnalysis(TaskOutputs outputs, KeyedFiles keyed, WriteAnalysis writes, FolderListings listings)
{
    /// <summary>The folders that must exist anyway, since they hold another input, or that a hit makes.</summary>
    private readonly HashSet<WorkspacePath> _impliedFolders = [];

    private readonly ILookup<WorkspacePath, WorkspacePath> _ownPathsByFolder = writes
        .ChangedPaths.Union(writes.Outputs.Select(output => output.Path))
        .ToLookup(path => path.Parent);

    /// <summary>
    /// Whether another task wrote a path while this one ran. Unless this one opened it, it only came across it by
    /// chance, as a test runner does that searches the whole project for tests, so it is no input.
    /// </summary>
    public required Func<WorkspacePath, bool> IsWrittenAlongside { get; init; }

    public List<SeenInput> Inputs { get; } = [];

    /// <summary>The listings of folders that the task made. Someone else may put a file in one later.</summary>
    public List<ObservedInput> OwnListings { get; } = [];

    /// <param name="paths">A folder must come before what is in it.</param>
    public void Analyze(List<UsedPath> paths)
    {
        ImplyFolder(outputs.Task.Project.Folder);
        foreach (var ownPaths in _ownPathsByFolder)
            ImplyFolder(ownPaths.Key);

        for (var i = paths.Count - 1; i >= 0; i--)
        {
            var used = paths[i];
            var isLeftOut =
                writes.ChangedPaths.Contains(used.Path)
                || outputs.IsOutput(used.Path)
                || outputs.Exclusions.IsExcludedInput(used.Path)
                || (used.Has(PathUses.Changed) && outputs.Exclusions.IsExcludedOutput(used.Path));
            var isOpenedFile = used.Has(PathUses.Read) && used.Before.Kind != FileKind.Folder;
            if (!isLeftOut && (isOpenedFile || !IsWrittenAlongside(used.Path)))
                Add(used);
            else if (IsOwnListedFolder(used))
                AddOwnListing(used.Path);
        }
    }

    private bool IsOwnListedFolder(UsedPath used) =>
        used.Has(PathUses.Listed)
        && used.After.Kind == FileKind.Folder
        && !outputs.IsOutput(used.Path)
        && !outputs.Exclusions.IsExcludedInput(used.Path)
        && !outputs.Exclusions.IsExcludedOutput(used.Path);

    private void AddOwnListing(WorkspacePath folder)
    {
        var names = _ownPathsByFolder[folder].Select(path => path.Name.ToString()).Order(StringComparer.Ordinal);
        var listing = new ObservedInput(InputPlace.Workspace, folder.Value, InputKind.Listing);
        OwnListings.Add(listing with { SkippedNames = [.. names] });
    }

    private void Add(UsedPath used)
    {
        if (used.Before.Kind == FileKind.Folder)
        {
            AddFolder(used);
            return;
        }

        if (!used.Before.Exists)
        {
            if (!SeenInput.IsTemporary(used.Seen))
                AddInput(used, InputKind.Absent);
            return;
        }

        ImplyFolder(used.Path.Parent);
        if (used.Before.Kind != FileKind.Special && !keyed.Contains(used))
            AddInput(used, SeenInput.GetKind(used.Seen));
    }

    private void AddFolder(UsedPath used)
    {
        var isListed = used.Has(PathUses.Listed);
        var isImplied = _impliedFolders.Contains(used.Path);
        if ((isImplied && !isListed) || keyed.ContainsFolder(used.Path))
            return;

        if (isListed)
        {
            var listing = new ObservedInput(InputPlace.Workspace, used.Path.Value, InputKind.Listing)
            {
                SkippedNames = FindSkippedNames(used),
            };
            Inputs.Add(new SeenInput(listing, used.Seen));
        }

        if (isImplied)
            return;

        // Such a folder comes and goes with a tool's cache, and counts as absent either way.
        var isEmptyOfPackages = listings.IsEmptyPackagesFolder(used.Path);
        AddInput(used, isEmptyOfPackages ? InputKind.Absent : InputKind.Folder);
        if (!isEmptyOfPackages)
            ImplyFolder(used.Path.Parent);
    }

    /// <summary>They are stored with the listing, since another checkout may have no record of who made them.</summary>
    private string[] FindSkippedNames(UsedPath folder)
    {
        var entries = folder.Seen.Entries!.Union(Disk.List(folder.Seen.FullPath));
        var paths = entries.Select(entry => folder.Path.Child(entry.Name));
        var madeByTasks = paths.Where(path => listings.IsMadeByTask(path, outputs) || IsWrittenAlongside(path));
        var names = _ownPathsByFolder[folder.Path].Union(madeByTasks).Select(path => path.Name.ToString());
        return [.. names.Order(StringComparer.Ordinal)];
    }

    private void AddInput(UsedPath used, InputKind kind) =>
        Inputs.Add(new SeenInput(new ObservedInput(InputPlace.Workspace, used.Path.Value, kind), used.Seen));

    private void ImplyFolder(WorkspacePath folder)
    {
        while (_impliedFolders.Add(folder) && !folder.IsRoot && !folder.IsOutside)
            folder = folder.Parent;
    }
}
