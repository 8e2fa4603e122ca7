using Pando.Ecosystems.Node.Manifests;
using Pando.Platform.Files;
using Semver;

namespace Pando.Ecosystems.Node;

/// <summary>
/// Works out which dependencies the package manager links to another package of the repository, instead of downloading
/// them. A dependency may name a path (<c>file:../ui</c>), require a workspace member (<c>workspace:*</c>), or give a
/// version range that a member satisfies. An override in the root's settings can replace any of these.
/// </summary>
internal sealed class PackageLinker(
    WorkspaceRoot root,
    IReadOnlyDictionary<WorkspacePath, NodePackage> packagesByFolder
)
{
    private readonly ILookup<(Installation, string), NodePackage> _membersByName = packagesByFolder
        .Values.Where(package => package.IsMember && package.Manifest.Name is not null)
        .ToLookup(package => (package.Installation, package.Manifest.Name!));

    /// <summary>Fills in <see cref="NodePackage.Links"/> and <see cref="NodePackage.OverridePaths"/>.</summary>
    public void Link(NodePackage package)
    {
        foreach (var (name, specifier) in package.Manifest.Dependencies)
        {
            var target = ResolveDependency(package, name, specifier);
            if (target is not null && target != package)
                package.Links[name] = target;
        }
    }

    /// <summary>Finds the package that an override leads to, in the dependent's installation.</summary>
    public NodePackage? FindOverrideTarget(NodePackage dependent, string name, string overrideValue) =>
        FindTarget(dependent, DependencyRequest.Parse(name, overrideValue), dependent.Installation.Folder);

    /// <summary>
    /// Whether a member's version is in a range. The version of an invalid manifest is unknown, so it satisfies any
    /// range, which keeps its dependents linked to it.
    /// </summary>
    private static bool Satisfies(PackageJson member, string range)
    {
        if (range is "*" or "" || range == member.Version || member.Problem is not null)
            return true;

        return SemVersionRange.TryParseNpm(range, out var allowedVersions)
            && SemVersion.TryParse(member.Version, SemVersionStyles.Any, out var version)
            && allowedVersions.Contains(version);
    }

    /// <summary>
    /// Whether a plain range such as <c>^1.0.0</c> gets the member, and not a package from a registry.
    /// </summary>
    private static bool IsLinkedByRange(NodePackage dependent, NodePackage member, string range)
    {
        var installation = dependent.Installation;
        if (member.IsGroup || !installation.LinksByRange)
            return false;
        if (installation.Rush?.IsDecoupled(dependent.Manifest.Folder, member.Manifest.Name!) == true)
            return false;
        return Satisfies(member.Manifest, range) || (range == "latest" && installation.Manager == "pnpm");
    }

    /// <summary>
    /// Finds the package that a dependency gets, after catalogs and overrides. If an override leads to some other file
    /// or folder, that path is recorded on the dependent.
    /// </summary>
    private NodePackage? ResolveDependency(NodePackage dependent, string name, string specifier)
    {
        var installation = dependent.Installation;
        var folder = dependent.Manifest.Folder;
        var request = DependencyRequest.Parse(name, installation.ResolveCatalog(name, specifier));
        var overrideValue = installation.FindOverride(dependent.Manifest, name);
        if (overrideValue is null)
            return FindTarget(dependent, request, folder);
        if (overrideValue == Overrides.Removed)
            return null;
        if (FindOverrideTarget(dependent, name, overrideValue) is { } target)
            return target;

        var overrideRequest = DependencyRequest.Parse(name, overrideValue);
        if (FindExistingPath(overrideRequest, installation.Folder) is { } path)
        {
            dependent.OverridePaths.Add(path);
            return null;
        }

        var isLocalOverride = overrideRequest.RequiresMember || overrideRequest.Path is not null;
        if (!isLocalOverride)
            return null;

        // Some versions of npm resolve an override's path from the dependent's folder. If that fails too, the override
        // leads nowhere, and it must not hide the link that the manifest asks for.
        return FindTarget(dependent, overrideRequest, folder) ?? FindTarget(dependent, request, folder);
    }

    private WorkspacePath? FindExistingPath(DependencyRequest request, WorkspacePath baseFolder)
    {
        if (request.Path is null)
            return null;

        var path = root.Resolve(baseFolder, request.Path);
        return Path.Exists(root.ToAbsolute(path)) ? path : null;
    }

    /// <summary>Finds the package that meets a request. A path in the request is relative to the base folder.</summary>
    private NodePackage? FindTarget(NodePackage dependent, DependencyRequest request, WorkspacePath baseFolder)
    {
        if (request.Path is { } path)
            return packagesByFolder.GetValueOrDefault(root.Resolve(baseFolder, path));
        if (!dependent.IsMember || request.Range is not { } range)
            return null;

        var candidates = _membersByName[(dependent.Installation, request.Name)];
        if (request.RequiresMember && !candidates.Any())
        {
            // In place of a range, Yarn accepts a member's path from the root.
            return range == "" ? null : packagesByFolder.GetValueOrDefault(dependent.Installation.Folder.Join(range));
        }

        // Several members may share a name. Those whose version is in the range come first.
        return candidates
            .OrderBy(member => !Satisfies(member.Manifest, range))
            .FirstOrDefault(member => request.RequiresMember || IsLinkedByRange(dependent, member, range));
    }
}
