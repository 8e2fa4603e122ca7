using Pando.Platform.Files;

namespace Pando.Platform.Git;

/// <summary>A tracked file that git has been told not to check for edits.</summary>
/// <param name="File">Its path.</param>
/// <param name="Id">Its object id in the index.</param>
/// <param name="IsSkipped">True if it is marked skip-worktree, and false if it is marked assume-unchanged.</param>
internal readonly record struct HiddenFile(WorkspacePath File, string Id, bool IsSkipped);
