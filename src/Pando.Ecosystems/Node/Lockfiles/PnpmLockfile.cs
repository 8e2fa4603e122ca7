using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Lockfiles;

/// <summary>
/// <c>pnpm-lock.yaml</c>, versions 6 and 9. In pnpm's terms, an importer is a project of the workspace, and a snapshot
/// is a package with its peers chosen: <c>name@version(peer@version)(patch_hash=…)</c>. In version 9:
/// <code>
/// importers:
///   apps/web:
///     dependencies:
///       chalk: {specifier: ^4.1.0, version: 4.1.2}
/// packages:
///   chalk@4.1.2:
///     resolution: {integrity: sha512-oKnbhFyR}
/// snapshots:
///   chalk@4.1.2:
///     dependencies:
///       ansi-styles: 4.3.0
/// </code>
/// </summary>
internal sealed class PnpmLockfile : Lockfile
{
    /// <summary>
    /// <c>peerDependencies</c> is left out, because a peer that has been resolved is also listed under one of these
    /// keys.
    /// </summary>
    private static readonly string[] DependencyKeys = ["dependencies", "devDependencies", "optionalDependencies"];

    private readonly Dictionary<string, LockedPackage> _packagesByKey = [];
    private readonly ConfigNode _document;

    public PnpmLockfile(byte[] content)
    {
        // An earlier YAML document, if there is one, locks what pnpm installs for itself.
        _document = ParseYaml(content).LastOrDefault() ?? throw new FormatException("it is empty");
        var formatVersion = _document["lockfileVersion"]?.Text ?? "none";
        if (formatVersion is not ['6' or '9', '.', ..])
            throw new FormatException($"its version, {formatVersion}, is not one that pando reads");

        // Version 6 keeps the snapshots under "packages", and starts each key with a slash.
        var snapshotTable = _document["snapshots"] ?? _document["packages"];
        var snapshots = snapshotTable?.Entries.ToList() ?? [];
        foreach (var (key, _, snapshot) in snapshots)
            _packagesByKey[key.TrimStart('/')] = CreatePackage(key, snapshot);

        foreach (var (key, _, snapshot) in snapshots)
        {
            var package = _packagesByKey[key.TrimStart('/')];
            package.Dependencies.AddRange(ResolveDependencies(snapshot));
            package.DependencyNames = ListDependencies(snapshot).Select(dependency => dependency.Key);
        }
    }

    public bool HasImporter(WorkspacePath folder) => FindImporter(folder) is not null;

    public override IEnumerable<LockedPackage> GetDirectDependencies(WorkspacePath folder, PackageJson manifest)
    {
        if (_document["importers"] is not null)
            return ResolveDependencies(FindImporter(folder));

        // Outside a workspace, version 6 lists the only project's dependencies at the top of the file.
        return folder.IsRoot ? ResolveDependencies(_document) : [];
    }

    private static IEnumerable<MapEntry> ListDependencies(ConfigNode? dependent) =>
        DependencyKeys.SelectMany(key => dependent?[key]?.Entries ?? []);

    private ConfigNode? FindImporter(WorkspacePath folder)
    {
        var importers = _document["importers"];
        var importer = importers?[folder.ToString()];
        if (importer is not null || importers is null || !PathCase.IsIgnored)
            return importer;

        var inOtherCase = importers.Entries.Where(entry => PathCase.Comparer.Equals(entry.Key, folder.Value));
        return inOtherCase.Select(entry => entry.Value).FirstOrDefault();
    }

    private LockedPackage CreatePackage(string key, ConfigNode snapshot)
    {
        var nameAndVersion = key.TrimStart('/').Split('(')[0];
        var name = PackageNames.RemoveVersion(nameAndVersion);

        // In version 6, the key of a package from git is only an address, which then serves as its version too.
        var separator = PackageNames.FindVersionSeparator(nameAndVersion);
        var version = separator < 0 ? nameAndVersion : nameAndVersion[(separator + 1)..];

        var resolution = snapshot["resolution"] ?? _document["packages"]?[nameAndVersion]?["resolution"];
        var patches = _document["patchedDependencies"];
        var patch = patches?[nameAndVersion] ?? patches?[name];

        var identity = Digest.Compute([key, .. resolution?.Flatten() ?? [], .. patch?.Flatten() ?? []]);
        return new LockedPackage(name, version, identity);
    }

    private IEnumerable<LockedPackage> ResolveDependencies(ConfigNode? dependent)
    {
        foreach (var (name, _, value) in ListDependencies(dependent))
        {
            // A snapshot gives the version as text, and an importer gives it in a map. A "link:" leads to a
            // folder, such as that of a workspace member, which has no snapshot.
            var version = value.Text ?? value["version"]?.Text ?? "";
            if (!version.StartsWith("link:", StringComparison.Ordinal))
                yield return Resolve(name, version);
        }
    }

    private LockedPackage Resolve(string name, string version)
    {
        if (_packagesByKey.TryGetValue($"{name}@{version}", out var package))
            return package;

        // An alias has the key of the real package in place of a version.
        if (_packagesByKey.TryGetValue(version.TrimStart('/'), out var aliased))
            return aliased;

        throw new FormatException($"it has no entry for {name}@{version}");
    }
}
