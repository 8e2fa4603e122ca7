using Pando.Ecosystems.Node.Manifests;
using Pando.Platform.Files;
using Semver;

namespace Pando.Ecosystems.Node;

/// <summary>Works out which dependencies the package manager links to another package of the repository.</summary>
/// <param name="root">The workspace's folder.</param>
/// <param name="byFolder">Every package.</param>
internal sealed class PackageLinker(WorkspaceRoot root, IReadOnlyDictionary<WorkspacePath, NodePackage> byFolder)
{
    private readonly ILookup<(Installation, string), NodePackage> _members = byFolder
        .Values.Where(package => package.IsMember && package.Manifest.Name is not null)
        .ToLookup(package => (package.Installation, package.Manifest.Name!));

    public void Link(NodePackage package)
    {
        foreach (var (name, written) in package.Manifest.Dependencies)
        {
            var target = FindTarget(package, name, written);
            if (target is not null && target != package)
                package.Links[name] = target;
        }
    }

    /// <summary>The package that an override leads to, in the installation that a package belongs to.</summary>
    public NodePackage? FindOverriding(NodePackage package, string name, string range) =>
        Find(package, DependencyRequest.Parse(name, range), package.Installation.Folder);

    private static bool Satisfies(PackageJson member, string range)
    {
        if (range is "*" or "" || range == member.Version || member.Problem is not null)
            return true;
        return SemVersionRange.TryParseNpm(range, out var allowed)
            && SemVersion.TryParse(member.Version, SemVersionStyles.Any, out var version)
            && allowed.Contains(version);
    }

    private static bool LinksByRange(NodePackage package, NodePackage member, string range)
    {
        var installation = package.Installation;
        if (member.IsGroup || !installation.LinksByRange)
            return false;
        if (installation.Rush?.IsDecoupled(package.Manifest.Folder, member.Manifest.Name!) == true)
            return false;
        return Satisfies(member.Manifest, range) || (range == "latest" && installation.Manager == "pnpm");
    }

    private NodePackage? FindTarget(NodePackage package, string name, string written)
    {
        var installation = package.Installation;
        var asked = DependencyRequest.Parse(name, installation.Range(name, written));
        var overriding = installation.Override(package.Manifest, name);
        if (overriding is null)
            return Find(package, asked, package.Manifest.Folder);
        if (overriding == Overrides.Removed)
            return null;

        if (FindOverriding(package, name, overriding) is { } target)
            return target;

        var forced = DependencyRequest.Parse(name, overriding);
        if (forced.Path is { } path && Path.Exists(root.Absolute(root.Resolve(installation.Folder, path))))
        {
            package.OverridingPaths.Add(root.Resolve(installation.Folder, path));
            return null;
        }

        // An override that leads nowhere must hide no edge. Some versions of npm start its path at the dependent.
        var leadsNowhere = forced.InWorkspace || forced.Path is not null;
        var folder = package.Manifest.Folder;
        return leadsNowhere ? Find(package, forced, folder) ?? Find(package, asked, folder) : null;
    }

    /// <param name="package">The dependent.</param>
    /// <param name="request">What it gets.</param>
    /// <param name="from">The folder of the file that says so.</param>
    private NodePackage? Find(NodePackage package, DependencyRequest request, WorkspacePath from)
    {
        if (request.Path is { } path)
            return byFolder.GetValueOrDefault(root.Resolve(from, path));
        if (!package.IsMember || request.Range is not { } range)
            return null;

        // Yarn takes a member's path from the root in place of a range.
        var named = _members[(package.Installation, request.Name)];
        if (request.InWorkspace && !named.Any())
            return range == "" ? null : byFolder.GetValueOrDefault(package.Installation.Folder.Join(range));

        return named
            .OrderBy(member => !Satisfies(member.Manifest, range))
            .FirstOrDefault(member => request.InWorkspace || LinksByRange(package, member, range));
    }
}
