using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Lockfiles;

/// <summary>
/// The part of a lockfile that matters to one package: its direct and transitive dependencies. Those of the workspace's
/// root manifest count too, because tools are installed there.
/// </summary>
/// <param name="file">The lockfile.</param>
/// <param name="package">The package.</param>
/// <param name="tools">Members that it uses, such as a shared ESLint config. Their dependencies count too.</param>
internal sealed class LockfileSlice(WorkspacePath file, NodePackage package, IEnumerable<NodePackage> tools)
    : FileSlice(file)
{
    public override bool IsLockfile => true;

    public override IEnumerable<string> Identity => Manifests.SelectMany(DescribeDependencies);

    private IEnumerable<PackageJson> Manifests
    {
        get
        {
            PackageJson?[] ownAndRoot = [package.Manifest, package.Installation.Manifest];
            return ownAndRoot.OfType<PackageJson>().Union(tools.Select(tool => tool.Manifest));
        }
    }

    /// <summary>
    /// Adds these packages and their transitive dependencies to a cache key. A package may be installed in several
    /// copies, such as two versions, and one key part covers all the copies of a name.
    /// </summary>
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

    /// <summary>
    /// Returns the text to hash for one installed copy. It says which versions the copy's own dependencies resolve to,
    /// but not in which folder it is installed, because that does not affect a build.
    /// </summary>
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
