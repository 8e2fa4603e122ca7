using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node;

/// <summary>
/// Sorts the manifests of one discovery, links the packages to each other, and selects those that become projects. Each
/// manifest becomes a workspace member, a package that stands alone or a group, or else is skipped. A group is a
/// workspace's root package that only lists the members.
/// </summary>
internal sealed class PackageSet(InstallationFinder installations, DiscoveryRequest request)
{
    /// <summary>The members and the packages that stand alone, by the path of their manifest.</summary>
    public Dictionary<WorkspacePath, NodePackage> Packages { get; } = [];

    /// <summary>The workspace roots that only group their members.</summary>
    public List<NodePackage> Groups { get; } = [];

    /// <summary>The manifests that lie inside a workspace but are not on its member list.</summary>
    public List<SkippedManifest> Unlisted { get; } = [];

    /// <summary>
    /// Sorts one manifest. One that lies below a workspace's root but is not on the member list stands alone only if it
    /// has a lockfile of its own or pando's config names it. Otherwise it is <see cref="Unlisted"/>, unless it is a
    /// test fixture, which nobody expects to be listed.
    /// </summary>
    public void Add(PackageJson manifest)
    {
        var workspace = installations.FindEnclosingWorkspace(manifest.Path);
        var ownInstallation = installations.FindInFolder(manifest.Folder);
        var isNamedInConfig = request.DeclaredManifests.Contains(manifest.Path);

        if (workspace is not null && workspace.HasMember(manifest.Path))
        {
            var ownLockfile = ownInstallation == workspace ? null : ownInstallation?.Lockfile;
            Packages[manifest.Path] = new(manifest, workspace, isMember: true) { OwnLockfile = ownLockfile };
        }
        else if (workspace is not null && workspace == ownInstallation && !isNamedInConfig)
        {
            Groups.Add(new NodePackage(manifest, workspace, isMember: true) { IsGroup = true });
        }
        else if (workspace is null || ownInstallation?.Lockfile is not null || isNamedInConfig)
        {
            var installation = installations.FindForStandalonePackage(manifest);
            Packages[manifest.Path] = new NodePackage(manifest, installation, isMember: false);
        }
        else if (!IsFixture(manifest))
        {
            var listFile = workspace.MemberList!.File;
            var reason = $"it is not among the members that {listFile} lists, and has no lockfile of its own";
            Unlisted.Add(new SkippedManifest(manifest.Path, reason));
        }
    }

    /// <summary>Links the packages and groups to each other, and returns all of them by folder.</summary>
    public Dictionary<WorkspacePath, NodePackage> Link(Checkout checkout)
    {
        var packagesByFolder = Packages.Values.Concat(Groups).ToDictionary(package => package.Manifest.Folder);
        var linker = new PackageLinker(checkout.Root, packagesByFolder);
        foreach (var package in packagesByFolder.Values)
            linker.Link(package);

        var indirectLinker = new IndirectLinker(checkout, linker);
        var allMembers = Packages.Values.Where(package => package.IsMember);
        foreach (var members in allMembers.GroupBy(member => member.Installation))
            indirectLinker.Link(members.Key, members);

        return packagesByFolder;
    }

    /// <summary>
    /// Selects the packages that become projects. A test fixture or a template is one only if its member list names it
    /// without a wildcard, or if another project links to it.
    /// </summary>
    public List<NodePackage> SelectProjects()
    {
        var activePackages = Packages.Values.Where(package =>
            !IsFixture(package.Manifest) || package.Installation.ListsWithoutWildcard(package.Manifest.Path)
        );
        return Graphs.FindReachable(activePackages, package => package.Links.Values.Where(linked => !linked.IsGroup));
    }

    /// <summary>Selects the groups that are not test fixtures or templates.</summary>
    public List<NodePackage> SelectActiveGroups() => Groups.FindAll(group => !IsFixture(group.Manifest));

    private bool IsFixture(PackageJson manifest) => request.FixtureManifests.Contains(manifest.Path);
}
