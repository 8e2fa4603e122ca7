using Pando.Ecosystems.Node.Rush;
using Pando.Model.Configuration;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Manifests;

/// <summary>The list of a workspace's members, as one file gives it.</summary>
/// <param name="File">The <c>rush.json</c>, <c>pnpm-workspace.yaml</c> or manifest that has the list.</param>
/// <param name="Patterns">The patterns of the members' folders, as the file writes them.</param>
internal sealed record MemberList(WorkspacePath File, IReadOnlyList<string> Patterns)
{
    /// <summary>Chooses the list that counts in a folder. Returns null if no file there has one.</summary>
    public static MemberList? Choose(
        WorkspacePath folder,
        PackageManager manager,
        RushRepository? rush,
        ConfigNode? pnpmWorkspace,
        PackageJson? manifest
    )
    {
        if (rush is not null)
            return new MemberList(folder.Child(RushRepository.FileName), rush.ProjectFolders);

        // After a move to another package manager, pnpm's file may have been left behind.
        var prefersPnpmFile = manager.Name == "pnpm" || manifest?.WorkspacePatterns is null;
        if (prefersPnpmFile && pnpmWorkspace?["packages"]?.Texts is { Length: > 0 } pnpmPatterns)
            return new MemberList(folder.Child(Installation.PnpmWorkspaceFile), pnpmPatterns);

        return manifest?.WorkspacePatterns is { } patterns ? new MemberList(manifest.Path, patterns) : null;
    }
}
