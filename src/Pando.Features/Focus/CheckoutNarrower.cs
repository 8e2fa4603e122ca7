using Pando.Ecosystems.DotNet.Solutions;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Features.Focus;

/// <summary>What a narrowing kept.</summary>
/// <param name="Kept">The names of the projects.</param>
/// <param name="Uncommitted">Those of them that stay only because they have uncommitted changes.</param>
/// <param name="Total">How many the workspace has.</param>
/// <param name="BreaksSolution">Whether a solution stays, and some .NET project does not.</param>
internal sealed record NarrowingResult(List<string> Kept, List<string> Uncommitted, int Total, bool BreaksSolution);

/// <summary>Opens the workspace as it is now, and hands it over with the selected projects.</summary>
internal delegate void Survey(Action<Workspace, List<Project>> use);

/// <summary>Narrows a work tree. Where it is narrow already, what a project needs only shows as its files arrive, so it widens in steps first.</summary>
internal sealed class CheckoutNarrower(GitRepository git, WorkspaceRoot root)
{
    private readonly SparseCheckout _sparse = new(git, root);

    public NarrowingResult To(Survey survey)
    {
        var (undo, uncommitted) = (_sparse.Remember(), _sparse.Uncommitted());
        try
        {
            var isWhole = git.SparsePatterns() is null;
            if (!isWhole)
            {
                _sparse.Set([
                    .. git.SparsePatterns()!.Split('\n').Where(line => !line.StartsWith('#')),
                    .. SparseCheckout.Skeleton,
                ]);
            }

            for (var tried = new HashSet<string>(); ; )
            {
                var (patterns, comments, result, isDoubtful) = Look(survey, uncommitted);
                if (!isWhole && tried.Add(string.Join('\n', patterns)))
                {
                    _sparse.Set([.. patterns, .. SparseCheckout.Skeleton]);
                }
                else if (!isWhole && isDoubtful)
                {
                    // A manifest that cannot be read may lack a file that nothing names.
                    _sparse.Disable();
                    isWhole = true;
                }
                else
                {
                    _sparse.Set([.. comments, .. patterns]);
                    return result;
                }
            }
        }
        catch
        {
            undo();
            throw;
        }
    }

    private (List<string> Patterns, List<string> Comments, NarrowingResult Result, bool IsDoubtful) Look(
        Survey survey,
        List<WorkspacePath> uncommitted
    )
    {
        (List<string>, List<string>, NarrowingResult, bool) found = default;
        survey(
            (workspace, selected) =>
            {
                var changed = uncommitted.FindAll(file =>
                    !FileListing.IsInstalled(file) && !file.AndAbove().Any(workspace.IsToolFolder)
                );
                var edited = changed.SelectMany(workspace.OwnersOf).Distinct().ToList();
                var footprint = new FocusSet(workspace, selected.Union(edited), changed);
                var needed = Graphs.Reachable(selected, project => project.Dependencies);
                found = (
                    _sparse.Patterns(footprint),
                    [.. SparseState.Comments(footprint.LeftOut)],
                    new(
                        [.. footprint.Projects.Select(project => project.Name).Order(StringComparer.Ordinal)],
                        [.. edited.Except(needed).Select(project => project.Name)],
                        workspace.Projects.Count,
                        footprint.LeftOut.Exists(project => project.Kind == "dotnet")
                            && footprint.Files.Any(file => SolutionFiles.IsWhole(file.Value))
                    ),
                    footprint.Projects.Any(project => project.Discovered.Problem is not null || project.IsAbsent)
                );
            }
        );
        return found;
    }
}
