using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Model.Actions;

/// <summary>The paths outside a project's folder that a command names, such as a script that many projects share.</summary>
/// <param name="Sources">Those that are sources, and so are inputs.</param>
/// <param name="Mentioned">All of them, whatever is there now.</param>
internal sealed record CommandPaths(FileGroup Sources, IReadOnlyList<WorkspacePath> Mentioned)
{
    public static readonly CommandPaths None = new(new([]), []);
}
