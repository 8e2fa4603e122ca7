using Pando.Platform.Files;

namespace Pando.Model.Inputs;

/// <summary>Files that count whether they exist or not.</summary>
internal sealed class FileGroup(IEnumerable<WorkspacePath> files, IReadOnlyList<GlobSet>? globs = null)
{
    public IReadOnlySet<WorkspacePath> Files { get; } = files.ToHashSet();

    public IReadOnlyList<GlobSet> Globs { get; } = globs ?? [];

    /// <summary>Whether the patterns leave out what git ignores.</summary>
    public bool SourcesOnly { get; init; }

    /// <summary>Whether many projects have this same group, so that it is worth reading only once.</summary>
    public bool IsShared { get; init; }

    /// <summary>Whether a person wrote the patterns as inputs, so that they also reach a fixture's packages.</summary>
    public bool IsFromConfig { get; init; }

    /// <summary>Paths that a command may read or write. They count for --affected; a key finds them itself.</summary>
    public IReadOnlyList<WorkspacePath> Mentioned { get; init; } = [];

    public bool IsEmpty => Files.Count == 0 && Globs.Count == 0 && Mentioned.Count == 0;

    public bool Matches(WorkspacePath path) =>
        Files.Contains(path) || Mentioned.Contains(path) || Globs.Any(set => set.Matches(path));

    public bool MayMatchBelow(WorkspacePath folder) =>
        Files.Any(folder.Holds) || Globs.Any(set => set.MayMatchBelow(folder));
}
