using System.Text.Json;
using Pando.Engine.Workspaces;

namespace Pando.Features.Focus;

/// <summary>
/// What <c>pando focus</c> can write in place of narrowing the work tree: a Visual Studio solution filter of the needed
/// projects, or a copy of the needed files.
/// </summary>
internal sealed class FocusExports(Workspace workspace, FocusSet focus)
{
    /// <summary>Returns what writes the JSON of a solution filter.</summary>
    /// <param name="filterFile">The full path that the filter will have.</param>
    /// <param name="preferredSolutions">The solutions to try before the workspace's own.</param>
    public Action<Utf8JsonWriter> CreateSolutionFilter(string filterFile, IEnumerable<string> preferredSolutions)
    {
        var filter = SolutionFilter.Create(workspace, focus, preferredSolutions);
        return json => filter.Write(json, filterFile);
    }

    /// <inheritdoc cref="WorkspaceCopier.CopyTo"/>
    public int CopyTo(string folder) => new WorkspaceCopier(workspace, focus).CopyTo(folder);
}
