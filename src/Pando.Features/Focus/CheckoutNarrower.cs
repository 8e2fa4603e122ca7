using Pando.Ecosystems.DotNet.Solutions;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Features.Focus;

/// <summary>What is left in the work tree after it was narrowed.</summary>
/// <param name="KeptProjects">The names of the projects that are there.</param>
/// <param name="KeptForUncommittedChanges">Those of them that stay only because they have uncommitted changes.</param>
/// <param name="TotalProjects">How many projects the workspace has.</param>
/// <param name="BreaksSolution">Whether a solution file stays, while some .NET project does not.</param>
internal sealed record NarrowingResult(
    List<string> KeptProjects,
    List<string> KeptForUncommittedChanges,
    int TotalProjects,
    bool BreaksSolution
);

/// <summary>Opens the workspace as it is on disk now, and passes it and its selected projects to a callback.</summary>
internal delegate void WorkspaceOpener(Action<Workspace, List<Project>> useWorkspace);

/// <summary>
/// Narrows a git work tree to the files that the selected projects need, by setting git's sparse-checkout patterns.
/// Projects with uncommitted changes stay too.
/// </summary>
internal sealed class CheckoutNarrower(GitRepository git, WorkspaceRoot root)
{
    private readonly SparseCheckout _sparseCheckout = new(git, root);

    /// <summary>Narrows the work tree. If anything fails, it is put back as it was.</summary>
    /// <param name="openWorkspace">Called again each time that more files have been checked out.</param>
    public NarrowingResult Narrow(WorkspaceOpener openWorkspace)
    {
        var restore = _sparseCheckout.CreateRestorePoint();
        var uncommittedFiles = _sparseCheckout.ListUncommittedFiles();
        try
        {
            var plan = git.ReadSparsePatterns() is { } currentPatterns
                ? PlanByWidening(currentPatterns, openWorkspace, uncommittedFiles)
                : CreatePlan(openWorkspace, uncommittedFiles);

            _sparseCheckout.Set([.. plan.Comments, .. plan.Patterns]);
            return plan.Result;
        }
        catch
        {
            restore();
            throw;
        }
    }

    /// <summary>
    /// In a work tree that is already sparse, what a project needs shows only once its files are there. So this checks
    /// out what is known to be needed and plans again, until a plan repeats.
    /// </summary>
    private NarrowingPlan PlanByWidening(
        string currentPatterns,
        WorkspaceOpener openWorkspace,
        List<WorkspacePath> uncommittedFiles
    )
    {
        // Every manifest is checked out while planning, so that the workspace finds all its projects.
        var withoutComments = currentPatterns.Split('\n').Where(line => !line.StartsWith('#'));
        _sparseCheckout.Set([.. withoutComments, .. SparseCheckout.ManifestPatterns]);

        var triedPatterns = new HashSet<string>();
        var plan = CreatePlan(openWorkspace, uncommittedFiles);
        while (triedPatterns.Add(string.Join('\n', plan.Patterns)))
        {
            _sparseCheckout.Set([.. plan.Patterns, .. SparseCheckout.ManifestPatterns]);
            plan = CreatePlan(openWorkspace, uncommittedFiles);
        }

        if (!plan.HasUnreadableProject)
            return plan;

        // That project's manifest may need a file that no plan includes, so plan again with every file checked out.
        _sparseCheckout.Disable();
        return CreatePlan(openWorkspace, uncommittedFiles);
    }

    private NarrowingPlan CreatePlan(WorkspaceOpener openWorkspace, List<WorkspacePath> uncommittedFiles)
    {
        // The opener runs the callback before it returns, so the plan is set by then.
        NarrowingPlan? plan = null;
        openWorkspace((workspace, selected) => plan = CreatePlan(workspace, selected, uncommittedFiles));
        return plan!;
    }

    private NarrowingPlan CreatePlan(Workspace workspace, List<Project> selected, List<WorkspacePath> uncommittedFiles)
    {
        // What a tool installed or built is not the user's work, so it keeps no project in the work tree.
        var editedFiles = uncommittedFiles.FindAll(file =>
            !FileListing.IsInInstalledPackage(file) && !file.SelfAndAncestors().Any(workspace.IsToolFolder)
        );
        var editedProjects = editedFiles.SelectMany(workspace.FindOwners).Distinct().ToList();
        var focus = FocusSet.Find(workspace, selected.Union(editedProjects), editedFiles);
        var leftOut = focus.ListLeftOutProjects();

        var selectedWithDependencies = Graphs.FindReachable(selected, project => project.Dependencies);
        var onlyEdited = editedProjects.Except(selectedWithDependencies);
        var leavesOutDotNet = leftOut.Exists(project => project.Kind == ProjectKinds.DotNet);
        var result = new NarrowingResult(
            KeptProjects: [.. focus.Projects.Select(project => project.Name).Order(StringComparer.Ordinal)],
            KeptForUncommittedChanges: [.. onlyEdited.Select(project => project.Name)],
            TotalProjects: workspace.Projects.Count,
            BreaksSolution: leavesOutDotNet && focus.Files.Any(file => SolutionFiles.IsSolution(file.Value))
        );

        var patterns = new SparsePatternBuilder(new WorkspaceRoot(git.Top), root, focus).Build();
        var hasUnreadableProject = focus.Projects.Any(project =>
            project.Discovered.LoadError is not null || project.IsAbsent
        );
        return new NarrowingPlan(patterns, [.. SparseState.FormatComments(leftOut)], result, hasUnreadableProject);
    }

    /// <summary>The narrowing that the files now in the work tree call for.</summary>
    /// <param name="Patterns">git's sparse patterns.</param>
    /// <param name="Comments">The comment lines that record the projects which are left out.</param>
    /// <param name="Result">What to tell the user.</param>
    /// <param name="HasUnreadableProject">Whether a needed project is absent, or its manifest cannot be read.</param>
    private sealed record NarrowingPlan(
        List<string> Patterns,
        List<string> Comments,
        NarrowingResult Result,
        bool HasUnreadableProject
    );
}
