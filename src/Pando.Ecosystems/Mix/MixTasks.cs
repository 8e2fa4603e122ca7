using Pando.Ecosystems.Common;
using Pando.Model.Actions;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Mix;

/// <summary>Creates the Mix commands of one project.</summary>
/// <param name="toolchain">The Elixir toolchain.</param>
/// <param name="project">The project.</param>
/// <param name="getKeyedVariables">Names the environment variables that its manifest and config files read.</param>
/// <param name="rejectLockConflicts">Throws if the projects cannot share their dependency folder.</param>
internal sealed class MixTasks(
    Toolchain toolchain,
    MixProject project,
    Func<IReadOnlyList<string>> getKeyedVariables,
    Action rejectLockConflicts
)
{
    public MixFile File => project.File;

    /// <summary>
    /// Keeps tasks that share its build or dependency folder from running at the same time. Before Elixir 1.18, Mix
    /// locks neither. A build writes to the dependency folder too, since a package that has its own build tool compiles
    /// in place. Projects with no packages never use that folder, so they may hold it together, as the sharing group
    /// "unused".
    /// </summary>
    public ResourceClaim[] FolderClaims =>
        field ??= [
            new ResourceClaim($"folder {project.BuildFolder}"),
            new ResourceClaim($"folder {project.DependencyFolder}", SharingGroup: HasPackages ? null : "unused"),
        ];

    private bool HasPackages => project.RequiredPackages.Count > 0;

    public ToolAction CreateAction(string task, params string[] options) =>
        CreateAction(task, options, runInProcess: null);

    public ToolAction CreateAction(string task, string[] options, Func<Command, ActionContext, int>? runInProcess)
    {
        // A conflict is two lockfiles that pin different versions of a package. These two tasks must still run then,
        // since they resolve it.
        var repairsLockfile = task is "deps.update" or "deps.unlock";
        return new ToolAction(toolchain, () => ["mix", task, .. options])
        {
            RunInProcess = runInProcess,
            Claims = GetClaims(task),
            GetKeyedVariables = getKeyedVariables,
            Validate = repairsLockfile ? null : rejectLockConflicts,
        };
    }

    private ResourceClaim[] GetClaims(string task)
    {
        if (task.StartsWith("deps.", StringComparison.Ordinal))
            return [.. FolderClaims, new ResourceClaim($"file {File.Lockfile}")];

        // Without packages there is no formatter plugin to compile. An alias may do anything.
        var isPlainFormat = task == "format" && !HasPackages && !File.Aliases.Contains(task);
        return isPlainFormat ? [] : FolderClaims;
    }
}
