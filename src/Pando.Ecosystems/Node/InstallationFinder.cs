using Pando.Ecosystems.Node.Manifests;
using Pando.Ecosystems.Node.Rush;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node;

/// <summary>
/// Finds the installation that a manifest belongs to, and reads each installation once. An installation is a folder
/// where a package manager installs. If it has a member list, such as <c>workspaces</c> in its <c>package.json</c>, it
/// is called a workspace here. That need not be the same folder as pando's own workspace, which is called the root.
/// An outer workspace is one above the root.
/// </summary>
internal sealed class InstallationFinder(Checkout checkout, ManifestCache manifests)
{
    /// <summary>Any of these files may make its folder an installation.</summary>
    private static readonly string[] MarkerFiles =
    [
        .. PackageManager.LockfileNames,
        Installation.PnpmWorkspaceFile,
        RushRepository.FileName,
    ];

    private readonly Dictionary<WorkspacePath, Installation?> _installationsByFolder = [];
    private readonly Lazy<Installation?> _outerWorkspace = new(() => FindOuterWorkspace(checkout));

    /// <summary>Returns the installation in exactly this folder, if it has a member list or a lockfile.</summary>
    public Installation? FindInFolder(WorkspacePath folder)
    {
        if (!_installationsByFolder.TryGetValue(folder, out var installation))
        {
            installation = ReadInstallation(folder);
            _installationsByFolder[folder] = installation;
        }

        return installation;
    }

    /// <summary>
    /// Finds the nearest installation with a member list, in a manifest's folder or above it. The manifest need not be
    /// on that list. An outer workspace is the exception: it counts only if it lists the manifest.
    /// </summary>
    public Installation? FindEnclosingWorkspace(WorkspacePath manifest)
    {
        if (FindNearestWithMemberList(manifest.Parent) is { } workspace)
            return workspace;

        var outerWorkspace = _outerWorkspace.Value;
        return outerWorkspace?.HasMember(manifest) == true ? outerWorkspace : null;
    }

    /// <summary>
    /// Finds where the dependencies of a package that is not a member are installed: in the nearest folder with a
    /// lockfile, or else in the package's own.
    /// </summary>
    public Installation FindForStandalonePackage(PackageJson manifest)
    {
        var candidates = manifest.Folder.SelfAndAncestors().Select(FindInFolder);
        return candidates.FirstOrDefault(installation => installation?.Lockfile is not null)
            ?? FindInFolder(manifest.Folder)
            ?? Installation.Read(checkout.Root, manifest.Folder, manifest);
    }

    /// <summary>
    /// Whether a package manager would read this manifest. Only pnpm reads the formats other than JSON, so a
    /// <c>package.yaml</c> outside its installations belongs to some other tool.
    /// </summary>
    public bool IsReadByPackageManager(WorkspacePath manifest)
    {
        if (manifest.Name is PackageJson.FileName)
            return true;
        if (manifests.FindManifestIn(manifest.Parent) != manifest)
            return false;
        if (FindInFolder(manifest.Parent) is { Manager: "pnpm" })
            return true;
        return FindEnclosingWorkspace(manifest) is { Manager: "pnpm" } workspace && workspace.HasMember(manifest);
    }

    /// <summary>Finds the nearest member list above the root, up to the top of the git repository.</summary>
    private static Installation? FindOuterWorkspace(Checkout checkout)
    {
        if (checkout.Git is not { } git)
            return null;

        // Both folders lie on the way up from the root, so the one with the longer path is the deeper one.
        bool IsBelowGitTop(WorkspacePath path) => checkout.Root.ToAbsolute(path).Length > git.Top.Length;

        var folder = WorkspacePath.Root;
        while (IsBelowGitTop(folder))
        {
            folder = folder.Parent;
            var file = folder.Child(PackageJson.FileName);
            var manifest = checkout.Root.TryRead(file) is { } content ? new PackageJson(file, content) : null;

            var installation = Installation.Read(checkout.Root, folder, manifest);
            if (installation.MemberList is not null)
                return installation;
        }

        return null;
    }

    private Installation? FindNearestWithMemberList(WorkspacePath folder) =>
        folder
            .SelfAndAncestors()
            .Select(FindInFolder)
            .FirstOrDefault(installation => installation?.MemberList is not null);

    /// <summary>
    /// Returns null if the folder is not an installation. If the folder is a member of a Yarn 2 workspace
    /// and lists members of its own, this also adds them to that workspace.
    /// </summary>
    private Installation? ReadInstallation(WorkspacePath folder)
    {
        var manifest = manifests.FindManifestIn(folder) is { } path ? manifests.Read(path) : null;
        var canBeInstallation = folder.IsRoot || manifest?.WorkspacePatterns is not null || HasMarkerFile(folder);
        if (!canBeInstallation)
            return null;

        var installation = Installation.Read(checkout.Root, folder, manifest);
        if (installation.MemberList is null)
            return installation.Lockfile is null ? null : installation;

        // The rest is for a workspace below the root, which may be nested in another.
        if (folder.IsRoot)
            return installation;

        if (FindWorkspaceThatAbsorbs(installation) is { } workspace)
        {
            // To Yarn, a member's own list adds to the same workspace. To pnpm, it means nothing.
            if (workspace.IsYarnBerry)
                workspace.AddNestedMembers(installation);
            return null;
        }

        installation.IsItsOnlyMember = !HasAnyMember(installation);
        return installation;
    }

    private bool HasMarkerFile(WorkspacePath folder)
    {
        var listing = checkout.Sources.Listing;
        return Array.Exists(MarkerFiles, name => listing.Contains(folder.Child(name)));
    }

    /// <summary>
    /// Under pnpm and Yarn 2, a member with <c>workspaces</c> in its manifest and no lockfile is not an installation of
    /// its own. For such a member, this returns the workspace that it belongs to.
    /// </summary>
    private Installation? FindWorkspaceThatAbsorbs(Installation nested)
    {
        if (nested.Lockfile is not null || nested.MemberList!.File.Name is not PackageJson.FileName)
            return null;

        var workspace = FindNearestWithMemberList(nested.Folder.Parent);
        if (workspace is not ({ Manager: "pnpm" } or { IsYarnBerry: true }))
            return null;
        return workspace.HasMember(nested.Manifest!.Path) ? workspace : null;
    }

    private bool HasAnyMember(Installation installation)
    {
        foreach (var file in checkout.Sources.Listing.GetFilesUnder(installation.Folder))
        {
            if (ManifestFormats.IsFileName(file.Name) && installation.HasMember(file))
                return true;
        }

        return false;
    }
}
