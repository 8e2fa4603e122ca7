using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Ecosystems.Python;

/// <summary>
/// The packages of a <c>uv.lock</c>, as a graph. An external package is one with no local folder. An extra is a named
/// set of a package's optional dependencies. An entry looks like this:
/// <code>
/// [[package]]
/// name = "app"
/// version = "1.0"
/// source = { editable = "packages/app" }
/// dependencies = [{ name = "httpx", extra = ["http2"] }]
/// </code>
/// </summary>
internal sealed class UvLockGraph
{
    private const string NoExtra = "";

    private readonly ConfigNode _tree;
    private readonly ILookup<string?, ConfigNode> _packagesByName;

    private UvLockGraph(ConfigNode tree)
    {
        _tree = tree;
        _packagesByName = (tree["package"]?.Items ?? [])
            .Where(package => package["name"]?.Text is not null)
            .ToLookup(package => package["name"]!.Text);
    }

    /// <exception cref="FormatException">It is not TOML.</exception>
    public static UvLockGraph Parse(byte[] content) => new(TomlParser.ParseSharedFile(content));

    /// <summary>
    /// The external packages in a project's environment: its dependencies for any purpose, and the development tools of
    /// the workspace's root, with all that those depend on.
    /// </summary>
    public IEnumerable<ConfigNode> FindExternalPackages(string project)
    {
        var direct = _packagesByName[project].SelectMany(GetDirectDependencies).Concat(GetRootTools());
        var reached = Graphs.FindReachable(direct, GetDependencies);
        return reached.Select(node => node.Package).Where(IsExternal).Distinct();
    }

    private static string? GetLocalFolder(ConfigNode package)
    {
        var source = package["source"];
        return (source?["editable"] ?? source?["virtual"] ?? source?["directory"])?.Text;
    }

    private static bool IsExternal(ConfigNode package) => GetLocalFolder(package) is null;

    private IEnumerable<Node> GetDirectDependencies(ConfigNode package) =>
        ResolveList(package["dependencies"])
            .Concat(ResolveGroups(package["optional-dependencies"]))
            .Concat(ResolveGroups(package["dev-dependencies"]));

    /// <summary>
    /// The external packages in the dependency groups of the workspace's root. If the root is not a package itself, the
    /// lockfile has those groups in its <c>manifest</c> table.
    /// </summary>
    private IEnumerable<Node> GetRootTools()
    {
        var rootPackages = _packagesByName
            .SelectMany(sameName => sameName)
            .Where(package => GetLocalFolder(package) == ".");
        return rootPackages
            .SelectMany(root => ResolveGroups(root["dev-dependencies"]))
            .Concat(ResolveGroups(_tree["manifest"]?["dependency-groups"]))
            .Where(tool => IsExternal(tool.Package));
    }

    private IEnumerable<Node> GetDependencies(Node node)
    {
        var package = node.Package;
        return ResolveList(
            node.Extra == NoExtra ? package["dependencies"] : package["optional-dependencies"]?[node.Extra]
        );
    }

    private IEnumerable<Node> ResolveGroups(ConfigNode? table) =>
        (table?.Entries ?? []).SelectMany(group => ResolveList(group.Value));

    private IEnumerable<Node> ResolveList(ConfigNode? dependencies) => (dependencies?.Items ?? []).SelectMany(Resolve);

    /// <summary>A dependency names a version only where the file holds several of that package.</summary>
    private IEnumerable<Node> Resolve(ConfigNode dependency)
    {
        var version = dependency["version"];
        foreach (var package in _packagesByName[dependency["name"]?.Text])
        {
            if (version is not null && version.Text != package["version"]?.Text)
                continue;

            yield return new Node(package, NoExtra);
            foreach (var extra in dependency["extra"]?.Texts ?? [])
                yield return new Node(package, extra);
        }
    }

    /// <summary>A package, or one of its extras. Each has dependencies of its own.</summary>
    private readonly record struct Node(ConfigNode Package, string Extra);
}
