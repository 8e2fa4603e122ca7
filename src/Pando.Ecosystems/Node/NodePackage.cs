using Pando.Config;
using Pando.Ecosystems.Node.Inputs;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node;

/// <summary>A package, and where its dependencies are installed.</summary>
internal sealed class NodePackage(PackageJson manifest, Installation installation, bool isMember)
{
    private FrameworkUse? _frameworks;

    public PackageJson Manifest => manifest;

    public Installation Installation => installation;

    public bool IsMember => isMember;

    /// <summary>Whether it lists the members, and so is no project.</summary>
    public bool IsGroup { get; init; }

    /// <summary>The dependencies that the package manager links to another package of the repository, by the name that they are asked for.</summary>
    public Dictionary<string, NodePackage> Links { get; } = [];

    /// <summary>The other members that it gets, by way of packages from a registry.</summary>
    public HashSet<NodePackage> IndirectLinks { get; } = [];

    /// <summary>The folders and archives, other than packages of the workspace, that overrides give it.</summary>
    public List<WorkspacePath> OverridingPaths { get; } = [];

    /// <summary>A lockfile beside a member's manifest, as pnpm writes without <c>sharedWorkspaceLockfile</c>.</summary>
    public WorkspacePath? OwnLockfile { get; init; }

    public FrameworkUse FindFrameworks(Checkout checkout) =>
        _frameworks ??= FrameworkUse.Find(checkout, manifest.Folder, DetectFrameworks());

    /// <summary>Its links that no build of it is sure to need, by the manifest that they lead to.</summary>
    public Dictionary<WorkspacePath, ReferenceKind> FindWeakLinks()
    {
        // Aliases may lead to one package twice, and then the stronger counts.
        var kinds = new Dictionary<WorkspacePath, ReferenceKind>();
        if (!Links.Keys.Any(manifest.WeakDependencies.ContainsKey))
            return kinds;
        foreach (var same in Links.GroupBy(link => link.Value.Manifest.Path))
        {
            var kind = same.Min(link => manifest.WeakDependencies.GetValueOrDefault(link.Key));
            if (kind != ReferenceKind.Required)
                kinds[same.Key] = kind;
        }

        return kinds;
    }

    private List<WebFramework> DetectFrameworks()
    {
        var found = new List<WebFramework>();
        WebFramework.AddAmong(manifest.Dependencies.Keys, found);

        // A member with programs may be a wrapper that builds the others with its own framework.
        foreach (var linked in Links.Values)
        {
            if (linked.Manifest.Programs.Count > 0)
                WebFramework.AddAmong(linked.Manifest.Dependencies.Keys, found);
        }

        // The root may have installed it.
        foreach (var script in manifest.Scripts.Values)
            WebFramework.AddNamedIn(script, found);
        return found;
    }
}

/// <summary>What a dependency asks for: a path in the repository, or a name and a range. With neither, it comes from a URL.</summary>
internal sealed record DependencyRequest(string Name, string? Range, string? Path = null, bool InWorkspace = false)
{
    public static DependencyRequest Parse(string name, string written)
    {
        var (protocol, rest) = written.IndexOf(':') is >= 0 and var colon
            ? (written[..colon], written[(colon + 1)..])
            : ("", written);
        var at = rest.LastIndexOf('@');
        return protocol switch
        {
            "file" or "link" or "portal" => new(name, null, rest),
            "" or "workspace" when rest is ['.' or '/', ..] => new(name, null, rest),
            "workspace" => new(at > 0 ? rest[..at] : name, at > 0 ? rest[(at + 1)..] : rest, InWorkspace: true),
            "npm" when at <= 0 && rest is [>= '0' and <= '9' or '^' or '~' or '*', ..] => new(name, rest),
            "" => new(name, rest),
            _ => new(name, null),
        };
    }
}
