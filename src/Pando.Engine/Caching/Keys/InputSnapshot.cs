using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Keys;

/// <summary>
/// The files that a cache key was made from, as they were at that time. A task's result is stored only if all of them
/// are still the same. Snapshots form a graph, as the tasks do. Each holds either source files, which are listed
/// afresh for the comparison, or a fixed list of files, such as a finished task's outputs.
/// </summary>
/// <param name="files">The files that were read for this key.</param>
/// <param name="dependencies">The snapshots of the keys that this key includes.</param>
/// <param name="readAgain">
/// For sources, lists and reads the files again, so that an added file counts as a change too. Null for a fixed list.
/// </param>
internal sealed class InputSnapshot(
    IReadOnlyList<FileSnapshot> files,
    IReadOnlyList<InputSnapshot> dependencies,
    Func<List<FileSnapshot>>? readAgain = null
)
{
    public IReadOnlyList<InputSnapshot> Dependencies => dependencies;

    private bool IsFixedList => readAgain is null;

    /// <summary>
    /// Maps each snapshot to a file that has changed in it or in any of its dependencies, or to null. A snapshot that
    /// many depend on is checked only once.
    /// </summary>
    public static Dictionary<InputSnapshot, WorkspacePath?> FindChanges(
        IEnumerable<InputSnapshot> snapshots,
        FileDigests digests
    )
    {
        var changes = new Dictionary<InputSnapshot, WorkspacePath?>();

        // The graph has no cycles, so each component is one snapshot, and it comes after its dependencies.
        foreach (var component in Graphs.FindComponents(snapshots, snapshot => snapshot.Dependencies))
        {
            var snapshot = component[0];
            var changeInDependency = snapshot
                .Dependencies.Select(dependency => changes[dependency])
                .FirstOrDefault(path => path is not null);
            changes[snapshot] = changeInDependency ?? snapshot.FindOwnChange(digests);
        }

        return changes;
    }

    /// <summary>Whether any of these files differs from its snapshot, or can no longer be read.</summary>
    public static bool HasAnyChanged(IReadOnlyList<FileSnapshot> files, FileDigests digests) =>
        new InputSnapshot(files, dependencies: []).FindOwnChange(digests) is not null;

    /// <summary>Returns one of its own files that was edited, added or removed, or null.</summary>
    public WorkspacePath? FindOwnChange(FileDigests digests)
    {
        List<FileSnapshot> currentFiles = [];
        var isReadable = Disk.Try(() => currentFiles = ReadCurrentFiles(digests));

        // The files could be read when the key was made, so something has changed. Which one is unknown, so the first
        // file is named, or the root if there were none.
        if (!isReadable)
            return files.Count > 0 ? files[0].Path : WorkspacePath.Root;

        var before = files.Select(ToComparable);
        var now = currentFiles.Select(ToComparable);
        if (now.SequenceEqual(before))
            return null;

        var differences = now.Except(before).Concat(before.Except(now));
        return differences.First().Path;
    }

    /// <summary>
    /// Whether the patterns match an output of an earlier task in this snapshot. Only a fixed list can hold outputs,
    /// and dependencies are not searched.
    /// </summary>
    public bool ContainsOutput(GlobSet outputs) => IsFixedList && files.Any(file => outputs.Matches(file.Path));

    /// <summary>
    /// Returns a flattened copy of the whole graph, without the outputs of earlier tasks that the patterns match. A
    /// task that goes on to rewrite those files would otherwise seem to have changed its own inputs.
    /// </summary>
    public InputSnapshot ExcludeOutputs(GlobSet outputs)
    {
        var snapshots = Graphs.FindReachable([this], snapshot => snapshot.Dependencies);
        return new InputSnapshot(files: [], [.. snapshots.Select(snapshot => snapshot.CopyOwnFilesExcept(outputs))]);
    }

    /// <summary>Clears the parts of the state that can change without a write, such as the inode.</summary>
    private static FileSnapshot ToComparable(FileSnapshot file) =>
        file with
        {
            State = file.State.WithoutIncidentalChanges(),
        };

    private List<FileSnapshot> ReadCurrentFiles(FileDigests digests)
    {
        if (readAgain is not null)
            return readAgain();

        var currentFiles = new List<FileSnapshot>(files.Count);
        foreach (var file in files)
        {
            var state = file.FollowsLink ? digests.GetTargetState(file.Path) : digests.GetState(file.Path);
            currentFiles.Add(file with { State = state });
        }

        return currentFiles;
    }

    private InputSnapshot CopyOwnFilesExcept(GlobSet excludedOutputs)
    {
        var keptFiles = IsFixedList ? [.. files.Where(file => !excludedOutputs.Matches(file.Path))] : files;
        return new InputSnapshot(keptFiles, dependencies: [], readAgain);
    }
}
