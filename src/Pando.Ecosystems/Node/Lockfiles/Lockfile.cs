using Pando.Config.Syntax;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Lockfiles;

/// <summary>One installed package, as a lockfile pins it.</summary>
/// <param name="name">Its name.</param>
/// <param name="version">Its version.</param>
/// <param name="identity">A hash of what makes it this package and no other: its checksum or address, its peers, its patch.</param>
internal sealed class LockedPackage(string name, string version, Digest identity)
{
    public string Name => name;

    public string Version => version;

    public Digest Identity => identity;

    /// <summary>Other projects of the workspace are left out, since the graph has edges for them.</summary>
    public List<LockedPackage> Dependencies { get; } = [];

    /// <summary>The names of all that it depends on, projects of the workspace too.</summary>
    public IEnumerable<string> Asks { get; set; } = [];
}

/// <summary>A lockfile, as a graph of packages. Each constructor throws <see cref="FormatException"/> for a file that it cannot understand.</summary>
internal abstract class Lockfile
{
    public static Lockfile Parse(ReadOnlySpan<char> name, byte[] content) =>
        name switch
        {
            "package-lock.json" or "npm-shrinkwrap.json" => new NpmLockfile(content),
            "pnpm-lock.yaml" => new PnpmLockfile(content),
            "yarn.lock" => TextFile.Decode(content).Contains("\n__metadata:", StringComparison.Ordinal)
            || content.AsSpan().StartsWith("__metadata:"u8)
                ? new BerryLockfile(content)
                : new YarnLockfile(content),
            _ => throw new FormatException("pando does not read this format"),
        };

    public static List<ConfigNode> ParseYaml(byte[] content)
    {
        try
        {
            return YamlParser.ParseAll(new("line", TextFile.Decode(content)));
        }
        catch (UsageException error)
        {
            throw new FormatException($"line {error.Message.Split(':')[1]} is not valid YAML");
        }
    }

    /// <summary>The packages that a manifest's own dependencies resolve to.</summary>
    /// <param name="folder">The manifest's folder, from the lockfile's.</param>
    /// <param name="manifest">The manifest.</param>
    public abstract IEnumerable<LockedPackage> DirectOf(WorkspacePath folder, PackageJson manifest);
}

/// <summary>A package's share of a lockfile: all that its dependencies bring in, and all that the root's do, since tools are installed there.</summary>
internal sealed class LockfileSlice(WorkspacePath file, NodePackage package, IEnumerable<NodePackage> tools)
    : FileSlice(file)
{
    private IEnumerable<PackageJson> Manifests =>
        new[] { package.Manifest, package.Installation.Manifest }
            .OfType<PackageJson>()
            .Union(tools.Select(tool => tool.Manifest));

    public override IEnumerable<string> Choice =>
        Manifests.SelectMany(manifest =>
            manifest.Dependencies.SelectMany(pair => new[] { pair.Key, pair.Value }).Prepend(manifest.Path.Value)
        );

    /// <summary>Adds these packages, and all that they bring in.</summary>
    public static void AddClosure(List<LockedPackage> direct, KeyParts parts)
    {
        var isDirect = direct.ToHashSet();
        foreach (
            var copies in Graphs
                .Reachable(direct, locked => locked.Dependencies)
                .GroupBy(locked => locked.Name)
                .OrderBy(group => group.Key, StringComparer.Ordinal)
        )
        {
            // Who gets which copy matters, but where a copy is installed does not.
            var described = copies.Select(locked =>
                $"{locked.Identity} {isDirect.Contains(locked)} {string.Join(' ', locked.Dependencies.Select(next => next.Version))}"
            );
            var versions = copies.Select(locked => locked.Version).Distinct().Order(StringComparer.Ordinal);
            parts.Add(
                PartKind.Package,
                copies.Key,
                Digest.Of(described.Distinct().Order(StringComparer.Ordinal)),
                string.Join(", ", versions)
            );
        }
    }

    public override KeyParts Read(FileVersion version) =>
        version.Read(
            content => Lockfile.Parse(File.Name, content),
            (lockfile, parts) => AddClosure([.. Manifests.SelectMany(manifest => DirectOf(manifest, lockfile))], parts)
        );

    private IEnumerable<LockedPackage> DirectOf(PackageJson manifest, Lockfile lockfile) =>
        lockfile.DirectOf(package.Installation.FromHere(manifest.Folder), manifest);
}
