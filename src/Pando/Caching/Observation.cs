using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Caching;

/// <summary>A file as it was read. <c>Followed</c> says that a link stands for what it leads to.</summary>
internal readonly record struct SeenFile(WorkspacePath Path, FileState State, bool Followed = false);

/// <summary>The files behind a key, as they were when it was made. A result is stored only if all are still the same.</summary>
/// <param name="files">Those read for this key.</param>
/// <param name="basis">The observations behind the keys that it stands on.</param>
internal sealed class Observation(IReadOnlyList<SeenFile> files, IReadOnlyList<Observation> basis)
{
    public IReadOnlyList<SeenFile> Files => files;

    public IReadOnlyList<Observation> Basis => basis;

    /// <summary>For each observation, and all behind it, a file that has changed since, or null. Each is checked once.</summary>
    public static Dictionary<Observation, WorkspacePath?> FindChanges(IEnumerable<Observation> observations, FileDigests digests)
    {
        bool HasChanged(SeenFile file)
        {
            var now = default(FileState);
            return !Disk.Try(() => now = file.Followed ? digests.Following(file.Path) : digests.Of(file.Path)) || now != file.State;
        }

        var changes = new Dictionary<Observation, WorkspacePath?>();
        foreach (var observation in Graphs.Components(observations, next => next.Basis).Select(component => component[0]))
        {
            changes[observation] = observation.Basis.Select(next => changes[next]).FirstOrDefault(path => path is not null)
                ?? observation.Files.Where(HasChanged).Select(file => (WorkspacePath?)file.Path).FirstOrDefault();
        }

        return changes;
    }
}

/// <summary>What a dependent needs to know of a finished task, or of a project's sources.</summary>
/// <param name="Key">The hash of all that went in.</param>
/// <param name="Outputs">The hash of what came out.</param>
/// <param name="Seen">The files behind both.</param>
internal sealed record Outcome(Digest Key, Digest Outputs, Observation Seen);
