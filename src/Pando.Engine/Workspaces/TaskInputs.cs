using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>What a task, or a project as a whole, reads. It is the one definition behind both <c>--affected</c> and cache keys.</summary>
/// <param name="Project">Whose they are.</param>
/// <param name="HasOwnFiles">Whether the project's own sources count.</param>
/// <param name="Listed">The patterns under <c>inputs</c>. Their excludes apply to the own sources too.</param>
/// <param name="Groups">What the manifest reaches, and what the config adds to the whole project.</param>
/// <param name="Slices">The project's share of lockfiles and the like.</param>
/// <param name="ProjectOutputs">The outputs of the project's tasks, which are not among its sources.</param>
/// <param name="NeverInputs">Outputs that do not count, whatever matches them.</param>
internal sealed record TaskInputs(
    Project Project,
    bool HasOwnFiles,
    GlobSet Listed,
    IReadOnlyList<FileGroup> Groups,
    IReadOnlyList<FileSlice> Slices,
    IReadOnlyList<GlobSet> ProjectOutputs,
    IReadOnlyList<GlobSet> NeverInputs
)
{
    /// <summary>Whether one of the project's own sources counts.</summary>
    public bool KeepsOwn(WorkspacePath file) =>
        HasOwnFiles && !Listed.RulesOut(file) && !AnyMatches(ProjectOutputs, file);

    /// <summary>Whether a file that a group or a listed pattern matches counts.</summary>
    public bool Keeps(WorkspacePath file) => !AnyMatches(NeverInputs, file);

    /// <summary>Whether a file counts for a reason other than being one of the project's own.</summary>
    public bool Reaches(WorkspacePath file) =>
        (Listed.Matches(file) || Groups.Any(group => group.Matches(file))) && Keeps(file);

    public bool MayReachBelow(WorkspacePath folder) =>
        Listed.MayMatchBelow(folder) || Groups.Any(group => group.MayMatchBelow(folder));

    private static bool AnyMatches(IReadOnlyList<GlobSet> sets, WorkspacePath file)
    {
        for (var i = 0; i < sets.Count; i++)
        {
            if (sets[i].Matches(file))
                return true;
        }

        return false;
    }
}
