using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Go;

/// <summary>A Go module, and its relation to the <c>go.work</c> above it.</summary>
/// <param name="Manifest">The path of its <c>go.mod</c>.</param>
/// <param name="File">Its parsed <c>go.mod</c>.</param>
/// <param name="NearestWorkspace">The nearest <c>go.work</c>, whether that uses the module or not.</param>
internal sealed record GoModule(WorkspacePath Manifest, GoFile File, GoWorkspace? NearestWorkspace)
{
    public WorkspacePath Folder => Manifest.Parent;

    /// <summary>The workspace that uses it, or null.</summary>
    public GoWorkspace? Workspace { get; } =
        NearestWorkspace is not null && NearestWorkspace.Members.Contains(Manifest) ? NearestWorkspace : null;

    /// <summary>The manifests of that workspace's modules, its own among them.</summary>
    public IReadOnlyList<WorkspacePath> WorkspaceMembers => Workspace?.Members ?? [];

    /// <summary>Whether it lies under a <c>go.work</c> that does not use it.</summary>
    public bool IsLeftOutOfWorkspace => NearestWorkspace is not null && Workspace is null;

    /// <summary>What is wrong with its <c>go.mod</c> or with the nearest <c>go.work</c>, or null.</summary>
    public string? Problem
    {
        get
        {
            var missingModuleLine = File.ModulePath is null ? $"{Manifest}: it has no 'module' line." : null;
            return File.Problem ?? NearestWorkspace?.Problem ?? missingModuleLine;
        }
    }

    /// <summary>
    /// Whether one of these local dependencies has no <c>replace</c> in <c>go.mod</c>, so that only <c>go.work</c> says
    /// where it is.
    /// </summary>
    public bool NeedsWorkspaceFor(List<PathReference> references)
    {
        bool IsReplaced(PathReference reference) =>
            File.Replacements.Any(replacement => replacement.ModulePath == reference.Name);

        return Workspace is not null && !references.TrueForAll(IsReplaced);
    }
}
