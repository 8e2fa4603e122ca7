using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Keys;

/// <summary>A file as it was read. <c>Followed</c> says that a link stands for what it leads to.</summary>
internal readonly record struct FileSnapshot(WorkspacePath Path, FileState State, bool Followed = false);

/// <summary>The files behind a key, as they were when it was made. A result is stored only if all are still the same.</summary>
/// <param name="files">Those read for this key.</param>
/// <param name="basis">The observations behind the keys that it stands on.</param>
/// <param name="readAgain">Lists them afresh, where a file that has been added is a change too.</param>
internal sealed class InputSnapshot(
    IReadOnlyList<FileSnapshot> files,
    IReadOnlyList<InputSnapshot> basis,
    Func<List<FileSnapshot>>? readAgain = null
)
{
    public IReadOnlyList<InputSnapshot> Basis => basis;

    /// <summary>For each observation, and all behind it, a file that has changed since, or null. Each is checked once.</summary>
    public static Dictionary<InputSnapshot, WorkspacePath?> FindChanges(
        IEnumerable<InputSnapshot> observations,
        FileDigests digests
    )
    {
        var changes = new Dictionary<InputSnapshot, WorkspacePath?>();
        foreach (
            var observation in Graphs.Components(observations, next => next.Basis).Select(component => component[0])
        )
        {
            changes[observation] = observation
                .Basis.Select(next => changes[next])
                .FirstOrDefault(path => path is not null)
                ?? observation.OwnChange(digests);
        }
        return changes;
    }

    /// <summary>One of its own files that was edited, added or removed, or null.</summary>
    public WorkspacePath? OwnChange(FileDigests digests)
    {
        static FileSnapshot AsWritten(FileSnapshot file) => file with { State = file.State.AsWritten };
        List<FileSnapshot> now = [];
        Disk.Try(() =>
            now = readAgain?.Invoke()
                ??
                [
                    .. files.Select(file =>
                        file with
                        {
                            State = file.Followed ? digests.Following(file.Path) : digests.Of(file.Path),
                        }
                    ),
                ]
        );
        return now.Select(AsWritten).SequenceEqual(files.Select(AsWritten))
            ? null
            : now.Select(AsWritten)
                .Except(files.Select(AsWritten))
                .Concat(files.Select(AsWritten).Except(now.Select(AsWritten)))
                .First()
                .Path;
    }

    public bool HasAnyOf(GlobSet outputs) => readAgain is null && files.Any(file => outputs.Matches(file.Path));

    /// <summary>The same, blind to some of the outputs behind it: those that the task itself goes on to rewrite.</summary>
    public InputSnapshot Without(GlobSet outputs) =>
        new([], [.. Graphs.Reachable([this], next => next.Basis).Select(next => next.Alone(outputs))]);

    private InputSnapshot Alone(GlobSet outputs) =>
        new(readAgain is null ? [.. files.Where(file => !outputs.Matches(file.Path))] : files, [], readAgain);
}
