using Pando.Platform;

namespace Pando.Ecosystems.Node.Lockfiles;

/// <summary>One installed package, as a lockfile pins it.</summary>
internal sealed class LockedPackage(string name, string version, Digest identity)
{
    public string Name => name;

    public string Version => version;

    /// <summary>
    /// A hash of what sets this copy of the package apart from others: its checksum or address and, where the lockfile
    /// records them, its peer dependencies and its patch.
    /// </summary>
    public Digest Identity => identity;

    /// <summary>What it depends on. Workspace members are left out, since the project graph covers them.</summary>
    public List<LockedPackage> Dependencies { get; } = [];

    /// <summary>The names of all that it depends on, including workspace members.</summary>
    public IEnumerable<string> DependencyNames { get; set; } = [];
}
