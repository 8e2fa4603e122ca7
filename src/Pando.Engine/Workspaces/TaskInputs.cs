using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>
/// What a task, or a project as a whole, reads. Both <c>--affected</c> and cache keys use this one definition.
/// </summary>
/// <param name="Project">The project that the inputs belong to.</param>
/// <param name="HasOwnFiles">Whether the source files in the project's folder count.</param>
/// <param name="ListedPatterns">
/// The patterns under <c>inputs</c>. Their exclusions also apply to the project's sources.
/// </param>
/// <param name="Groups">The files that the manifest refers to, and those that the config adds.</param>
/// <param name="Slices">The project's parts of shared files, such as lockfiles.</param>
/// <param name="ProjectOutputs">The outputs of the project's tasks, which do not count as its sources.</param>
/// <param name="ExcludedOutputs">The outputs that do not count even if a pattern or a group matches them.</param>
internal sealed record TaskInputs(
    Project Project,
    bool HasOwnFiles,
    GlobSet ListedPatterns,
    IReadOnlyList<FileGroup> Groups,
    IReadOnlyList<FileSlice> Slices,
    IReadOnlyList<GlobSet> ProjectOutputs,
    IReadOnlyList<GlobSet> ExcludedOutputs
)
{
    /// <summary>Whether a source file in the project's own folder is an input.</summary>
    public bool IncludesOwnSource(WorkspacePath file) =>
        HasOwnFiles && !ListedPatterns.IsExcluded(file) && !AnyMatches(ProjectOutputs, file);

    /// <summary>Whether a file is an input, given that a listed pattern or a group matches it.</summary>
    public bool IncludesMatchedFile(WorkspacePath file) => !AnyMatches(ExcludedOutputs, file);

    /// <summary>Whether a file is an input through a listed pattern or a group, wherever it lies.</summary>
    public bool Matches(WorkspacePath file) =>
        (ListedPatterns.Matches(file) || Groups.Any(group => group.Matches(file))) && IncludesMatchedFile(file);

    /// <summary>Whether a listed pattern or a group may match some file under a folder.</summary>
    public bool MayMatchBelow(WorkspacePath folder) =>
        ListedPatterns.MayMatchBelow(folder) || Groups.Any(group => group.MayMatchBelow(folder));

    private static bool AnyMatches(IReadOnlyList<GlobSet> sets, WorkspacePath file)
    {
        // This runs for every file, and an indexed loop allocates no enumerator.
        for (var i = 0; i < sets.Count; i++)
        {
            if (sets[i].Matches(file))
                return true;
        }

        return false;
    }
}
