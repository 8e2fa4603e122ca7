using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Lockfiles;

/// <summary>
/// The <c>yarn.lock</c> of Yarn 2 and later. The key of an entry lists the descriptors (<c>name@range</c>) that
/// resolve to it, and its <c>resolution</c> is <c>name@protocol:reference</c>.
/// <code>
/// "chalk@npm:^4.0.0, chalk@npm:^4.1.0":
///   version: 4.1.2
///   resolution: "chalk@npm:4.1.2"
///   dependencies:
///     ansi-styles: "npm:^4.1.0"
///   checksum: 10c0/4a3fef5c
/// </code>
/// </summary>
internal sealed class YarnBerryLockfile : Lockfile
{
    private const string WorkspaceProtocol = "@workspace:";
    private const string PatchProtocol = "@patch:";
    private const string NpmProtocol = "@npm:";

    /// <summary>The value is null for a descriptor that resolves to a workspace member.</summary>
    private readonly Dictionary<string, LockedPackage?> _packagesByDescriptor = [];
    private readonly Dictionary<string, ConfigNode> _memberEntriesByFolder = new(PathCase.Comparer);
    private readonly List<PackageEntry> _packageEntries = [];
    private readonly ILookup<string, Candidate> _candidatesByName;

    public YarnBerryLockfile(byte[] content)
    {
        var entries = ParseYaml(content).SelectMany(document => document.Entries);
        foreach (var (key, _, entry) in entries)
        {
            if (key != "__metadata")
                AddEntry(key, entry);
        }

        _candidatesByName = ListCandidates().ToLookup(candidate => candidate.Name);
        foreach (var (package, entry, _) in _packageEntries)
        {
            package.Dependencies.AddRange(ResolveDependencies(entry));
            package.DependencyNames = ListDependencies(entry).Select(dependency => dependency.Key);
        }
    }

    public override IEnumerable<LockedPackage> GetDirectDependencies(WorkspacePath folder, PackageJson manifest) =>
        _memberEntriesByFolder.TryGetValue(folder.ToString(), out var entry) ? ResolveDependencies(entry) : [];

    private static IEnumerable<MapEntry> ListDependencies(ConfigNode entry) => entry["dependencies"]?.Entries ?? [];

    /// <summary>
    /// Returns the <c>alias</c> in <c>alias@npm:real@^1.0.0</c>. A descriptor with another protocol gets the empty
    /// name, which no dependency asks for.
    /// </summary>
    private static string GetRequestedName(string descriptor)
    {
        var protocolStart = descriptor.LastIndexOf(NpmProtocol, StringComparison.Ordinal);
        return protocolStart < 0 ? "" : descriptor[..protocolStart];
    }

    private void AddEntry(string key, ConfigNode entry)
    {
        var resolution = entry["resolution"]?.Text ?? "";
        var nameLength = PackageNames.FindVersionSeparator(resolution);
        if (nameLength < 0)
            throw new FormatException($"{key} has no resolution");

        var afterName = resolution.AsSpan(nameLength);
        LockedPackage? package = null;
        if (afterName.StartsWith(WorkspaceProtocol))
        {
            var folder = afterName[WorkspaceProtocol.Length..].ToString();
            _memberEntriesByFolder[folder] = entry;
        }
        else
        {
            var identity = Digest.Compute([resolution, entry["checksum"]?.Text ?? ""]);
            package = new LockedPackage(resolution[..nameLength], entry["version"]?.Text ?? "", identity);
            _packageEntries.Add(new PackageEntry(package, entry, IsPatch: afterName.StartsWith(PatchProtocol)));
        }

        foreach (var descriptor in key.Split(", "))
            _packagesByDescriptor[descriptor] = package;
    }

    /// <summary>Lists each package under its own name, and then under the other names that resolve to it.</summary>
    private IEnumerable<Candidate> ListCandidates()
    {
        foreach (var (package, _, isPatch) in _packageEntries)
            yield return new Candidate(package.Name, package, isPatch);

        // An alias, or an override under the manifest's "resolutions", may put another package behind a name.
        foreach (var (descriptor, package) in _packagesByDescriptor)
        {
            if (package is null)
                continue;

            var name = GetRequestedName(descriptor);
            if (name != package.Name)
                yield return new Candidate(name, package, IsPatch: false);
        }
    }

    private IEnumerable<LockedPackage> ResolveDependencies(ConfigNode entry) =>
        ListDependencies(entry).SelectMany(dependency => Resolve(dependency.Key, dependency.Value.Text));

    private IEnumerable<LockedPackage> Resolve(string name, string? range)
    {
        var hasEntry =
            _packagesByDescriptor.TryGetValue($"{name}@{range}", out var package)
            || _packagesByDescriptor.TryGetValue($"{name}{NpmProtocol}{range}", out package);

        // An override, a catalog or a patch changes the descriptor that is recorded. So a dependency with no entry may
        // get any package of that name.
        if (!hasEntry)
            return _candidatesByName[name].Select(candidate => candidate.Package);

        if (package is null)
            return [];

        // A patched copy has an entry of its own, and Yarn may install it in place of the original. Both count.
        var patchedCopies = _candidatesByName[name]
            .Where(candidate => candidate.IsPatch && candidate.Package.Version == package.Version)
            .Select(candidate => candidate.Package);
        return patchedCopies.Prepend(package);
    }

    private readonly record struct PackageEntry(LockedPackage Package, ConfigNode Entry, bool IsPatch);

    /// <summary>A package that a dependency of this name may get.</summary>
    private readonly record struct Candidate(string Name, LockedPackage Package, bool IsPatch);
}
