using Pando.Config;
using Pando.Ecosystems.Node.Inputs;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node;

/// <summary>
/// A package, with its installation and its links. A link is a dependency that the package manager resolves to another
/// package of the repository, instead of downloading it. <c>PackageLinker</c> and <c>IndirectLinker</c> fill in the
/// links after all the packages have been created.
/// </summary>
internal sealed class NodePackage(PackageJson manifest, Installation installation, bool isMember)
{
    private FrameworkUse? _frameworks;

    public PackageJson Manifest => manifest;

    /// <summary>Where its dependencies are installed.</summary>
    public Installation Installation => installation;

    /// <summary>Whether it belongs to a workspace of packages, as a listed member or as the workspace's root.</summary>
    public bool IsMember => isMember;

    /// <summary>Whether it is the root of a workspace that only groups the members. A group is not a project.</summary>
    public bool IsGroup { get; init; }

    /// <summary>
    /// The dependencies that the package manager links to another package of the repository, by their names in the
    /// manifest.
    /// </summary>
    public Dictionary<string, NodePackage> Links { get; } = [];

    /// <summary>The members that it depends on only through a package from a registry.</summary>
    public HashSet<NodePackage> IndirectLinks { get; } = [];

    /// <summary>The folders and archives that overrides give it, other than packages of the workspace.</summary>
    public List<WorkspacePath> OverridePaths { get; } = [];

    /// <summary>A lockfile beside a member's manifest, as pnpm writes without <c>sharedWorkspaceLockfile</c>.</summary>
    public WorkspacePath? OwnLockfile { get; init; }

    /// <summary>Whether the package, or the root of its installation, depends on a tool.</summary>
    public bool UsesTool(string name) =>
        manifest.Dependencies.ContainsKey(name) || installation.Manifest?.Dependencies.ContainsKey(name) == true;

    /// <summary>
    /// Finds the web frameworks that it uses, such as Vite. The result is kept for later calls, so the links must be
    /// filled in first.
    /// </summary>
    public FrameworkUse FindFrameworks(Checkout checkout) =>
        _frameworks ??= FrameworkUse.Find(checkout, manifest.Folder, DetectFrameworks());

    /// <summary>Finds the manifests of the linked packages that are only development or peer dependencies.</summary>
    public Dictionary<WorkspacePath, ReferenceKind> FindWeakLinks()
    {
        var weakLinks = new Dictionary<WorkspacePath, ReferenceKind>();
        if (!Links.Keys.Any(manifest.WeakDependencies.ContainsKey))
            return weakLinks;

        // Aliases may lead to one package twice, and then the stronger link counts.
        foreach (var linksToTarget in Links.GroupBy(link => link.Value.Manifest.Path))
        {
            var strongestKind = linksToTarget.Min(link => GetReferenceKind(link.Key));
            if (strongestKind != ReferenceKind.Required)
                weakLinks[linksToTarget.Key] = strongestKind;
        }

        return weakLinks;
    }

    private ReferenceKind GetReferenceKind(string dependency) =>
        manifest.WeakDependencies.GetValueOrDefault(dependency, ReferenceKind.Required);

    private List<WebFramework> DetectFrameworks()
    {
        var frameworks = new List<WebFramework>();
        WebFramework.AddFromPackages(manifest.Dependencies.Keys, frameworks);

        // A linked package that provides programs may be a wrapper, which builds this one with its own framework.
        foreach (var linked in Links.Values)
        {
            if (linked.Manifest.Programs.Count > 0)
                WebFramework.AddFromPackages(linked.Manifest.Dependencies.Keys, frameworks);
        }

        // A script may start a framework that only the root depends on.
        foreach (var script in manifest.Scripts.Values)
            WebFramework.AddFromCommand(script, frameworks);
        return frameworks;
    }
}
