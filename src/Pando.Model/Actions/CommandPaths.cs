using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Model.Actions;

/// <summary>
/// The paths outside a project's folder that a task's command names, such as the shared script in
/// <c>node ../../tools/build.js</c>.
/// </summary>
/// <param name="Sources">The paths that are source files, and so are inputs.</param>
/// <param name="MentionedPaths">All the paths, whether anything exists there or not.</param>
internal sealed record CommandPaths(FileGroup Sources, IReadOnlyList<WorkspacePath> MentionedPaths)
{
    public static readonly CommandPaths None = new(new FileGroup([]), []);
}
