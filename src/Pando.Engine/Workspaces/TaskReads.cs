using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>
/// What a task was seen to use in the workspace, declared or not. It leaves out installed packages, tools' folders,
/// the outputs of tasks, and what the task's <c>inputs</c> exclude.
/// </summary>
/// <param name="Files">The files that it read.</param>
/// <param name="AbsentPaths">The paths that it looked for and did not find.</param>
/// <param name="ListedFolders">The folders whose entries it listed.</param>
internal sealed record TaskReads(
    IReadOnlyList<WorkspacePath> Files,
    IReadOnlyList<WorkspacePath> AbsentPaths,
    IReadOnlyList<WorkspacePath> ListedFolders
)
{
    public bool HasSamePaths(TaskReads other) =>
        Files.SequenceEqual(other.Files)
        && AbsentPaths.SequenceEqual(other.AbsentPaths)
        && ListedFolders.SequenceEqual(other.ListedFolders);
}
