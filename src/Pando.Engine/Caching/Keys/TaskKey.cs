using Pando.Engine.Caching.Storage;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Keys;

/// <summary>A task's key, with what it was made from.</summary>
/// <param name="Parts">All that enters it.</param>
/// <param name="Files">The task's own input files.</param>
/// <param name="Seen">Those, and the files behind all that it depends on.</param>
/// <param name="IsWhole">As in <see cref="DependencyResult"/>.</param>
internal sealed record TaskKey(KeyParts Parts, List<FileSnapshot> Files, InputSnapshot Seen, bool IsWhole)
{
    public Digest Hash { get; } = Parts.Hash();

    /// <summary>Reads the other files that its command names. Null for a task that is not cached.</summary>
    public CommandFileReader? NamedFiles { get; init; }

    /// <summary>Those files, as they were when the key was made.</summary>
    public List<CommandFile> Named { get; init; } = [];

    public DependencyResult With(IEnumerable<OutputFile> outputs, InputSnapshot seen, Digest? surface = null) =>
        new(Hash, OutputFile.Hash(outputs), seen, IsWhole) { Surface = surface };

    /// <summary>The key of an entry that is valid at one checkout path only.</summary>
    public Digest At(WorkspaceRoot root) => Digest.Of([Hash.ToString(), root.Folder]);
}
