using Pando.Engine.Caching.Storage;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Keys;

/// <summary>A task's cache key, with what it was made from.</summary>
/// <param name="Parts">Everything that is hashed.</param>
/// <param name="Files">The task's own input files.</param>
/// <param name="Snapshot">Those files, and the files of everything that the task depends on.</param>
/// <param name="CoversAllSources">
/// Whether the key covers all the sources of the task's project, and of the projects that this project depends on.
/// </param>
internal sealed record TaskKey(KeyParts Parts, List<FileSnapshot> Files, InputSnapshot Snapshot, bool CoversAllSources)
{
    public Digest Hash { get; } = Parts.ComputeHash();

    /// <summary>
    /// Reads the files that the task's command names and that are not among <see cref="Files"/>, as in <c>cat
    /// .env.local</c>. Null for a task that is not cached.
    /// </summary>
    public CommandFileReader? CommandFileReader { get; init; }

    /// <summary>The files that the command names, as they were when the key was made.</summary>
    public List<CommandFile> CommandFiles { get; init; } = [];

    /// <summary>
    /// For a task with <c>cache: auto</c>, the hash of its observed inputs, once they are known. Such a key holds no
    /// sources, so its dependents need this too.
    /// </summary>
    public Digest? ObservedInputs { get; init; }

    /// <summary>
    /// Combines the key with the task's outputs, for the keys of its dependents. <paramref name="snapshot"/> holds the
    /// files that must not change while a dependent runs, and <paramref name="surface"/> is the hash of the API that
    /// dependents compile against, if it is known.
    /// </summary>
    public DependencyResult ToResult(IReadOnlyList<OutputFile> outputs, InputSnapshot snapshot, Digest? surface = null)
    {
        var inputs = ObservedInputs is { } observed ? EntrySlot.GetKey(Hash, observed) : Hash;
        return new DependencyResult(inputs, OutputFile.HashAll(outputs), snapshot, CoversAllSources)
        {
            Surface = surface,
            Files = outputs,
        };
    }

    /// <summary>Returns the key for an entry that is valid only in a checkout at this path.</summary>
    public Digest HashWithCheckoutPath(WorkspaceRoot root) => AddCheckoutPath(Hash, root);

    /// <summary>The same, for a key of which only the hash is known.</summary>
    public static Digest AddCheckoutPath(Digest hash, WorkspaceRoot root) =>
        Digest.Compute([hash.ToString(), root.Folder]);
}
