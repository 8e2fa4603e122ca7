using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Ecosystems.Cargo;

/// <summary>
/// The packages of a <c>Cargo.lock</c>, as a graph. An external package comes from a registry or from git. A local one
/// is the repository's own, and has no <c>source</c>. An entry looks like this:
/// <code>
/// [[package]]
/// name = "log"
/// version = "0.4.20"
/// source = "registry+https://github.com/rust-lang/crates.io-index"
/// dependencies = ["cfg-if", "serde 1.0.190"]
/// </code>
/// </summary>
internal sealed class CargoLockGraph(ConfigNode tree)
{
    private readonly ILookup<string?, ConfigNode> _packagesByName = (tree["package"]?.Items ?? []).ToLookup(package =>
        package["name"]?.Text
    );

    /// <summary>The external packages that a local one depends on, at any depth.</summary>
    public IEnumerable<ConfigNode> FindExternalDependencies(string localName) =>
        Graphs.FindReachable(FindLocal(localName), GetDependencies).Where(IsExternal);

    /// <summary>The names of the local packages that a local one depends on by way of external ones.</summary>
    public IEnumerable<string> FindLocalBehindExternal(string localName)
    {
        var directExternal = FindLocal(localName).SelectMany(GetDependencies).Where(IsExternal);
        var reached = Graphs.FindReachable(directExternal, package =>
            IsExternal(package) ? GetDependencies(package) : []
        );
        return reached.Where(package => !IsExternal(package)).Select(package => package["name"]!.Text!);
    }

    public IEnumerable<ConfigNode> GetDependencies(ConfigNode package) =>
        (package["dependencies"]?.Texts ?? []).SelectMany(ResolveDependency);

    private static bool IsExternal(ConfigNode package) => package["source"] is not null;

    /// <summary>
    /// A dependency is written as <c>name</c>, <c>name version</c> or <c>name version (source)</c>. The source is not
    /// compared, so a version that is locked from two sources gives both entries.
    /// </summary>
    private IEnumerable<ConfigNode> ResolveDependency(string dependency)
    {
        var words = dependency.Split(' ');
        var candidates = _packagesByName[words[0]];
        return words.Length == 1 ? candidates : candidates.Where(package => package["version"]?.Text == words[1]);
    }

    private IEnumerable<ConfigNode> FindLocal(string name) =>
        _packagesByName[name].Where(package => !IsExternal(package));
}
