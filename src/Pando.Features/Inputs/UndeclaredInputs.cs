using Pando.Engine.Workspaces;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Inputs;

/// <summary>The files that one task was last seen to read, and that nothing declares.</summary>
/// <param name="Task">The task, or the task of a check.</param>
/// <param name="Reads">All that it was seen to use.</param>
/// <param name="Files">The undeclared files that still exist, in the same order on every system.</param>
internal sealed record UndeclaredInputs(ProjectTask Task, TaskReads Reads, List<WorkspacePath> Files)
{
    /// <summary>Null if the task has not been observed in this checkout.</summary>
    public static UndeclaredInputs? Find(Workspace workspace, ProjectTask task)
    {
        if (workspace.ObservedFiles.Find(task.Id) is not { } reads)
            return null;

        var inputs = workspace.Inputs.GetTaskInputs(task);
        if (AutoCaching.AppliesTo(task, workspace.Settings))
            inputs = inputs with { HasOwnFiles = true };

        var dependencies = Graphs.FindReachable(task.Project.Dependencies, next => next.Dependencies).ToHashSet();
        var undeclared = reads
            .Files.Distinct()
            .Where(file => !IsAccountedFor(file, workspace, inputs, dependencies))
            .Where(workspace.Checkout.Root.HasFile)
            .OrderBy(file => file.Value, StringComparer.Ordinal);
        return new UndeclaredInputs(task, reads, [.. undeclared]);
    }

    private static bool IsAccountedFor(
        WorkspacePath file,
        Workspace workspace,
        TaskInputs inputs,
        HashSet<Project> dependencies
    )
    {
        // git lists a link to a folder, but not the files that are seen through it.
        var isSource = file.SelfAndAncestors().Any(workspace.Checkout.Sources.Listing.Contains);
        if (isSource && IsInCoveredProject(file, workspace, inputs, dependencies))
            return true;

        return inputs.ListedPatterns.Matches(file)
            || inputs.ListedPatterns.IsExcluded(file)
            || inputs.Groups.Any(group => IsInGroup(file, isSource, group))
            || inputs.Slices.Any(slice => slice.File == file)
            || inputs.ProjectOutputs.Any(outputs => outputs.Matches(file));
    }

    private static bool IsInCoveredProject(
        WorkspacePath file,
        Workspace workspace,
        TaskInputs inputs,
        HashSet<Project> dependencies
    )
    {
        var owners = workspace.FindOwners(file).ToList();
        var isOwn = inputs.Project.IsWorkspace || owners.Contains(inputs.Project);
        return isOwn ? inputs.HasOwnFiles : owners.Exists(dependencies.Contains);
    }

    private static bool IsInGroup(WorkspacePath file, bool isSource, FileGroup group) =>
        group.ExcludesIgnoredFiles && !isSource ? group.Files.Contains(file) : group.Matches(file);
}
