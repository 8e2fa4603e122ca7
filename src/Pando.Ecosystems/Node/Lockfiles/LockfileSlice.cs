using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Lockfiles;

/// <summary>
/// The part of a lockfile that matters to one package: its direct and transitive dependencies. Those of the root count
/// too, because tools are installed there.
/// </summary>
/// <param name="file">The lockfile.</param>
/// <param name="package">The package.</param>
/// <param name="tools">The members that serve the package as tools. Their dependencies count as well.</param>
internal sealed class LockfileSlice(WorkspacePath file, NodePackage package, IEnumerable<NodePackage> tools)
    : FileSlice(file)
{
    public override IEnumerable<string> Identity => Manifests.SelectMany(DescribeDependencies);

    private IEnumerable<PackageJson> Manifests
    {
        get
        {
            PackageJson?[] ownAndRoot = [package.Manifest, package.Installation.Manifest];
            return ownAndRoot.OfType<PackageJson>().Union(tools.Select(tool => tool.Manifest));
        }
    }

    /// <summary>Adds a key part for each name among these packages and their transitive dependencies.</summary>
    public static void AddWithDependencies(List<LockedPackage> directDependencies, KeyParts parts)
    {
        var directSet = directDependencies.ToHashSet();
        var copiesByName = Graphs
            .FindReachable(directDependencies, locked => locked.Dependencies)
            .GroupBy(locked => locked.Name)
            .OrderBy(copies => copies.Key, StringComparer.Ordinal);

        foreach (var copies in copiesByName)
        {
            var descriptions = copies.Select(copy => DescribeCopy(copy, isDirect: directSet.Contains(copy)));
            var digest = Digest.Compute(SortDistinct(descriptions));
            var versions = SortDistinct(copies.Select(copy => copy.Version));
            parts.Add(KeyPartKind.Package, copies.Key, digest, string.Join(", ", versions));
        }
    }

    public override KeyParts Read(FileVersion version) =>
        version.ReadSlice(content => Lockfile.Parse(File.Name, content), AddParts);

    /// <summary>Which package gets which copy matters, but the folder where a copy is installed does not.</summary>
    private static string DescribeCopy(LockedPackage copy, bool isDirect)
    {
        var dependencyVersions = string.Join(' ', copy.Dependencies.Select(dependency => dependency.Version));
        return $"{copy.Identity} {isDirect} {dependencyVersions}";
    }

    private static IEnumerable<string> SortDistinct(IEnumerable<string> texts) =>
        texts.Distinct().Order(StringComparer.Ordinal);

    private static IEnumerable<string> DescribeDependencies(PackageJson manifest)
    {
        yield return manifest.Path.Value;
        foreach (var (name, range) in manifest.Dependencies)
        {
            yield return name;
            yield return range;
        }
    }

    private void AddParts(Lockfile lockfile, KeyParts parts)
    {
        var directDependencies = new List<LockedPackage>();
        foreach (var manifest in Manifests)
        {
            var folder = package.Installation.ToRelativePath(manifest.Folder);
            directDependencies.AddRange(lockfile.GetDirectDependencies(folder, manifest));
        }

        AddWithDependencies(directDependencies, parts);
    }
}
