using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Observed;

/// <summary>
/// Takes a task's own undeclared outputs out of its declared inputs, where they are if git does not ignore them. If the
/// task reads one without writing it, that is observed.
/// </summary>
internal sealed class OwnObservedFiles(Workspace workspace, RunRecords records, GeneratedPaths generated)
{
    /// <summary>Removes the files that are as the task's last run or hit left them.</summary>
    public List<FileSnapshot> RemoveRecorded(PlannedTask task, List<FileSnapshot> files)
    {
        var outputs = records.Find(task)?.Outputs ?? [];
        if (!outputs.Any(IsMadeByTask) || task.WhyUnobserved is not null)
            return files;

        var listing = workspace.Checkout.Sources.Listing;
        var recorded = outputs.Where(IsMadeByTask).ToLookup(output => output.Path);
        var ownPaths = files
            .Where(file => recorded[file.Path].Any(output => output.Matches(file.State)))
            .Select(file => file.Path)
            .ToHashSet();
        return files.FindAll(file => !ownPaths.Contains(file.Path) || listing.IsTracked(file.Path));
    }

    /// <summary>Of the files that the key lacks, removes those that the task has written or restored.</summary>
    public List<FileSnapshot> RemoveNew(PlannedTask task, List<FileSnapshot> files, List<FileSnapshot> keyedFiles)
    {
        if (files.Count <= keyedFiles.Count || task.WhyUnobserved is not null)
            return files;

        bool IsWritten(WorkspacePath path) =>
            !path.IsOutside && path.SelfAndAncestors().Any(each => generated.FindLastWriter(each) == task);

        var keyed = keyedFiles.Select(file => file.Path).ToHashSet();
        var unrecorded = RemoveRecorded(task, files).Select(file => file.Path).ToHashSet();
        return files.FindAll(file =>
            keyed.Contains(file.Path) || (unrecorded.Contains(file.Path) && !IsWritten(file.Path))
        );
    }

    private static bool IsMadeByTask(OutputFile output) =>
        output.IsObserved && !output.Traits.HasFlag(OutputTraits.Preexisting);
}
