using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Outputs;

/// <summary>
/// Says when an output that was only observed may be replaced or deleted. Nobody has declared such a file to be the
/// task's, so pando touches it only where a run would, or where it is still just as a run left it.
/// </summary>
internal sealed class ObservedOutputs(Checkout checkout, TaskOutputs outputs, RunRecords records)
{
    /// <summary>Those that the task last left, with what is in a folder before the folder.</summary>
    private IEnumerable<OutputFile> Recorded =>
        (outputs.LastRecord?.Outputs ?? []).Where(output => output.IsObserved).Reverse();

    /// <summary>Whether a hit may write the output over what is there now.</summary>
    public bool CanReplace(OutputFile output, FileState current)
    {
        // The entry's observed inputs have said which contents a rewritten file may have.
        if (!current.Stamp.Exists || output.Traits.HasFlag(OutputTraits.Rewritten))
            return true;
        if (current.Stamp.Kind == FileKind.Folder || output.Kind == FileKind.Folder)
            return false;

        // A run would find such a file in place, since only an ignored one is deleted first.
        var isIgnored = checkout.Sources.IsIgnored(output.Path);
        if (output.Traits.HasFlag(OutputTraits.LookedFor))
            return isIgnored && records.HasContent(output.Path, current);
        return isIgnored || records.HasContent(output.Path, current);
    }

    /// <summary>
    /// Before a run, deletes what the last one left, so that this one does all that it would in a fresh checkout. If
    /// some file that the task looks at must stay, all do: that file may tell the task that the others are there.
    /// </summary>
    public void DeleteBeforeRun()
    {
        var existing = Recorded.Where(output => checkout.Root.GetStamp(output.Path).Exists).ToList();
        var mustKeepAll = existing.Exists(output =>
            output.Traits.HasFlag(OutputTraits.LookedFor) && !CanDelete(output)
        );
        if (!mustKeepAll)
            Delete(existing);
    }

    /// <summary>On a hit, deletes what an earlier run left and this entry's run did not. Returns their paths.</summary>
    public List<WorkspacePath> DeleteStale(CacheEntry entry)
    {
        // An entry that was stored unobserved says nothing about these files.
        if (entry.Observation is null || !Recorded.Any())
            return [];

        var entryPaths = entry.Outputs.Select(output => output.Path).ToHashSet();
        var staleOutputs = Recorded.Where(output => !entryPaths.Contains(output.Path)).ToList();
        if (staleOutputs.Count == 0)
            return [];

        var inputs = entry.Observation.Paths.Inputs!.Select(input => input.Path).ToHashSet();
        return Delete(staleOutputs.FindAll(output => !inputs.Contains(output.Path.Value)));
    }

    private List<WorkspacePath> Delete(List<OutputFile> candidates)
    {
        var deletedPaths = new List<WorkspacePath>();
        foreach (var output in candidates.Where(CanDelete))
        {
            FileChanges.Delete(checkout.Root.ToAbsolute(output.Path));
            deletedPaths.Add(output.Path);
        }

        outputs.ForgetObstacles();
        return deletedPaths;
    }

    private bool CanDelete(OutputFile output)
    {
        var path = output.Path;
        if ((output.Traits & (OutputTraits.Preexisting | OutputTraits.KeptIfPresent)) != 0)
            return false;
        if (checkout.Sources.Listing.IsTracked(path) || !outputs.MayBeObservedOutput(path))
            return false;
        if (outputs.FindObstacleAbove(path) is not null || outputs.BelongsToAnotherTask(path))
            return false;
        if (output.Kind == FileKind.Folder)
        {
            return checkout.Root.GetStamp(path).Kind == FileKind.Folder
                && Disk.List(checkout.Root.ToAbsolute(path)).Count == 0;
        }

        // A file that is written only if it is missing, and that git does not ignore, is meant to be kept. A test's new
        // snapshot is one.
        var isIgnored = checkout.Sources.IsIgnored(path);
        if (output.Traits.HasFlag(OutputTraits.LookedFor))
            return isIgnored && output.Matches(checkout.Digests.GetState(path));
        return output.Matches(checkout.Digests.GetState(path));
    }
}
