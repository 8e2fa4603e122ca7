using Pando.Platform.Files;

namespace Pando.Ecosystems.Go;

/// <summary>A <c>go.work</c> file.</summary>
/// <param name="Path">Where it is.</param>
/// <param name="Members">The manifests of the modules that it uses.</param>
/// <param name="Problem">Why it cannot be read, if it cannot.</param>
internal sealed record GoWorkspace(WorkspacePath Path, IReadOnlyList<WorkspacePath> Members, string? Problem)
{
    public const string FileName = "go.work";
}
