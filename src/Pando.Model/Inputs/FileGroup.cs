using Pando.Platform.Files;

namespace Pando.Model.Inputs;

/// <summary>
/// Input files, given by path or by glob. They need not exist: creating or deleting one is a change too.
/// </summary>
internal sealed class FileGroup(IEnumerable<WorkspacePath> files, IReadOnlyList<GlobSet>? globs = null)
{
    public IReadOnlySet<WorkspacePath> Files { get; } = files.ToHashSet();

    public IReadOnlyList<GlobSet> Globs { get; } = globs ?? [];

    /// <summary>Whether the globs leave out the files that git ignores.</summary>
    public bool ExcludesIgnoredFiles { get; init; }

    /// <summary>Whether many projects have this same group, so that it is worth reading only once.</summary>
    public bool IsShared { get; init; }

    /// <summary>
    /// Whether the user wrote the globs in the config. Wildcards normally skip folders of installed packages, but these
    /// globs enter the ones that no lockfile covers, such as a test fixture's <c>node_modules</c>.
    /// </summary>
    public bool IsFromConfig { get; init; }

    /// <summary>
    /// Paths that a task's command names, and may read or write. They count only for <c>--affected</c>, since the cache
    /// looks for such files in the command by itself.
    /// </summary>
    public IReadOnlyList<WorkspacePath> MentionedPaths { get; init; } = [];

    public bool IsEmpty => Files.Count == 0 && Globs.Count == 0 && MentionedPaths.Count == 0;

    public bool Matches(WorkspacePath path) =>
        Files.Contains(path) || MentionedPaths.Contains(path) || Globs.Any(set => set.Matches(path));

    /// <summary>Whether any of its files or globs may lie inside the folder.</summary>
    public bool MayMatchBelow(WorkspacePath folder) =>
        Files.Any(folder.Contains) || Globs.Any(set => set.MayMatchBelow(folder));
}
