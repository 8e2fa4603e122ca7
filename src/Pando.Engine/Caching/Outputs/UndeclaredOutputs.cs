using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Outputs;

/// <summary>
/// Says where to look for the ignored files of a task that declares no outputs. No file is passed over for its name,
/// since a dependent may read a log or a coverage report as well as any other.
/// </summary>
internal sealed class UndeclaredOutputs(Workspace workspace, PlannedTask task)
{
    private WorkspaceRoot Root => workspace.Checkout.Root;

    /// <summary>The files that are there now, and that the task may have written.</summary>
    public List<WorkspacePath> Candidates()
    {
        var later = Graphs.Reachable(task.Dependents, next => next.Dependents);
        var namers = task
            .Dependents.Where(next => next.Definition.DependsOn.Any(dependency => dependency.Target == task.Id.Text))
            .Select(next => next.Project);

        var files = new List<WorkspacePath>();
        foreach (var project in namers.Prepend(task.Project).Distinct())
        {
            var claimed = ClaimedByOthers(project, later);
            var found = Disk.Walk(Root, project.Folder, folder => MayWriteIn(project, folder));
            files.AddRange(found.Where(path => !claimed.Exists(set => set.Matches(path))));
        }

        foreach (var ecosystem in workspace.Ecosystems)
            files.AddRange(ecosystem.FindGeneratedFiles(task.Project.Folder));
        return [.. files.Distinct()];
    }

    /// <summary>Whether the file counts among its project's sources already.</summary>
    public bool IsSource(WorkspacePath path) => !workspace.Checkout.Sources.IsIgnored(path) && !IsInScratch(path);

    /// <summary>Whether a dependent is expected to replace the file. It enters the key as this task left it.</summary>
    public bool IsRewrittenLater(WorkspacePath path) =>
        IsInScratch(path) || workspace.Ecosystems.Any(ecosystem => ecosystem.IsIncrementalState(path));

    private bool IsInScratch(WorkspacePath path) => path.AndAbove().Any(workspace.IsToolFolder);

    /// <summary>What a toolchain's own task leaves in its scratch folder follows from that task's key.</summary>
    private bool MayWriteIn(Project project, WorkspacePath folder) =>
        workspace.IsToolFolder(folder)
            ? task.Definition.Action is { IsBuiltIn: false }
            : !workspace.Inputs.IsNotOwn(project, folder);

    private List<GlobSet> ClaimedByOthers(Project project, List<PlannedTask> later)
    {
        // What another task declares is that task's, unless it comes after this one and so may read it first.
        var laterOutputs = later.Select(next => next.Source.Outputs).ToHashSet(ReferenceEqualityComparer.Instance);
        var declared = workspace.Inputs.Of(project).ProjectOutputs.Where(set => !laterOutputs.Contains(set));

        // A tool that keeps its own account must stay free to delete its outputs.
        var toolAreas = later.Where(next => next.Project == project).Select(next => next.Requirements.Outputs?.Area);
        return [.. declared, .. toolAreas.OfType<GlobSet>()];
    }
}
