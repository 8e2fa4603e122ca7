using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Outputs;

/// <summary>
/// Deletes old outputs before a task runs, so that it leaves what it would in a fresh checkout. Declared outputs are
/// those that its <c>outputs</c> patterns match. Tool outputs are those of a build tool that keeps its own list of what
/// it wrote, as MSBuild does.
/// </summary>
internal sealed class OutputCleaner(Workspace workspace, TaskOutputs outputs)
{
    private readonly Checkout _checkout = workspace.Checkout;

    /// <summary>
    /// Deletes old files under the declared outputs, or they would be stored with this run. It also deletes the
    /// compiler state that describes them.
    /// </summary>
    public void CleanDeclaredOutputs()
    {
        var staleFiles = outputs.FindDeclared().FindAll(IsStale);
        foreach (var path in staleFiles)
            outputs.Delete(path);
        outputs.ForgetObstacles();

        if (!outputs.Declared.IsEmpty)
            DeleteIncrementalState();
    }

    /// <summary>
    /// An incremental build tool compares timestamps, while pando compares content. This lets the tool keep its earlier
    /// outputs only if the timestamps show every change. Otherwise it deletes them, which forces a full rebuild.
    /// </summary>
    /// <param name="tool">The tool's outputs.</param>
    /// <param name="key">The task's key, if it has one.</param>
    /// <param name="areObservedInputsSame">
    /// Whether all else that the last build is known to have read is unchanged.
    /// </param>
    public void CleanToolOutputs(IToolOutputs tool, TaskKey? key, Func<bool> areObservedInputsSame)
    {
        var canBuildIncrementally =
            tool.IsIncremental
            && key is not null
            && new IncrementalBuildCheck(_checkout, outputs, tool).TimestampsShowEveryChange(key)
            && areObservedInputsSame();

        // Copies of inputs are deleted even for an incremental build, since the tool copies only newer files, and an
        // input may have changed to an older one.
        var recordedPaths = (outputs.LastRecord?.Outputs ?? [])
            .Where(output => !canBuildIncrementally || output.Traits.HasFlag(OutputTraits.CopyOfInput))
            .Select(output => output.Path);
        var reportedPaths = canBuildIncrementally
            ? []
            : (tool.GetReportedFiles() ?? []).Concat(tool.GetEssentialOutputs()).ToHashSet();

        bool CanDelete(WorkspacePath path) =>
            tool.WritableArea.Matches(path)
            && !_checkout.Sources.Listing.IsTracked(path)
            && outputs.CanDelete(path, isReportedByTool: reportedPaths.Contains(path));

        var pathsToDelete = recordedPaths.Union(reportedPaths).Where(CanDelete).ToList();
        foreach (var path in pathsToDelete)
            FileChanges.Delete(_checkout.Root.ToAbsolute(path));
    }

    private bool IsStale(WorkspacePath path) =>
        !_checkout.Sources.Listing.IsTracked(path) && !outputs.IsInToolArea(path) && outputs.CanDelete(path);

    /// <summary>
    /// Deletes files such as <c>*.tsbuildinfo</c>. A compiler would trust them, and not rewrite the deleted outputs.
    /// </summary>
    private void DeleteIncrementalState()
    {
        // ProjectOutputs has one set of patterns for each task. This task's set is told apart by reference, since
        // another task may declare the same patterns.
        var project = outputs.Task.Project;
        var projectOutputs = workspace.Inputs.GetProjectInputs(project).ProjectOutputs;
        var otherTasksOutputs = projectOutputs.Where(patterns => !ReferenceEquals(patterns, outputs.Declared)).ToList();
        bool IsInProject(WorkspacePath folder) => !workspace.Inputs.IsToolOrNestedProjectFolder(project, folder);

        var stateFiles = workspace.Ecosystems.SelectMany(ecosystem =>
            ecosystem.FindIncrementalState(project.Folder, IsInProject)
        );
        foreach (var path in stateFiles)
        {
            if (_checkout.Sources.IsIgnored(path) && !otherTasksOutputs.Exists(patterns => patterns.Matches(path)))
                FileChanges.Delete(_checkout.Root.ToAbsolute(path));
        }
    }
}
