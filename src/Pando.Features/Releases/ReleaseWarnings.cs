using Pando.Ecosystems.Common;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Releases;

/// <summary>Warns about what may make a release wrong, though it does not stop the release.</summary>
/// <param name="workspace">The workspace.</param>
/// <param name="allSets">
/// Every release set of the config. A set is a group of projects that are released together.
/// </param>
/// <param name="releasedManifests">The manifests of the projects that are in any set.</param>
/// <param name="version">The version of the release.</param>
internal sealed class ReleaseWarnings(
    Workspace workspace,
    List<ReleaseSet> allSets,
    HashSet<WorkspacePath> releasedManifests,
    string version
)
{
    private Notices Notices => workspace.Checkout.Notices;

    /// <summary>Warns about the projects whose <c>bundle</c> task is built in, and about uncommitted changes.</summary>
    public void Warn(List<ProjectTask> bundleTasks)
    {
        foreach (var task in bundleTasks.Where(task => task.Definition.Action is BundleAction))
        {
            WarnOfUnreleasedDependencies(task.Project);
            WarnOfUndeclaredBuildOutputs(task.Project);
        }

        WarnOfUncommittedChanges();
    }

    /// <summary>A NuGet package depends on the packages of its project references, at the same version.</summary>
    private void WarnOfUnreleasedDependencies(Project project)
    {
        // A .NET project with no publish task is released as a NuGet package.
        var isPackage = project.Kind == ProjectKinds.DotNet && workspace.Tasks.Find(project, "publish") is null;
        if (!isPackage)
            return;

        foreach (var dependency in project.Dependencies.Where(IsUnreleasedPackage))
        {
            Notices.Warn(
                $"the package of {project} will depend on {dependency} {version}, which no set releases. "
                    + $"Add {dependency} to one."
            );
        }
    }

    private bool IsUnreleasedPackage(Project project) =>
        project.Kind == ProjectKinds.DotNet
        && !releasedManifests.Contains(project.Manifest!.Value)
        && workspace.Tasks.Find(project, "pack") is not null;

    /// <summary>
    /// If sets have environment variables, a Node build may write different files for each set into one folder. pando
    /// can clear out the previous set's files only if the build declares its outputs.
    /// </summary>
    private void WarnOfUndeclaredBuildOutputs(Project project)
    {
        if (project.Kind != ProjectKinds.Node || !allSets.Exists(set => set.HasEnvironmentVariables))
            return;

        if (workspace.Tasks.Find(project, "build") is { Outputs.IsEmpty: true, Definition.Action: not null } build)
        {
            Notices.Warn(
                $"{build} declares no outputs, so pando cannot remove what it built for another set. "
                    + "List them under its 'outputs'."
            );
        }
    }

    private void WarnOfUncommittedChanges()
    {
        var status = workspace.Checkout.Git?.TryQuery("status", "--porcelain", "--", workspace.Checkout.Root.Folder);
        if (string.IsNullOrEmpty(status))
            return;

        Notices.Warn("the work tree has uncommitted changes. They go into the release, though its commit lacks them.");
    }
}
