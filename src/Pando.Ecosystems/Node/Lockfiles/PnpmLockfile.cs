using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Lockfiles;

/// <summary><c>pnpm-lock.yaml</c>, versions 6 and 9.</summary>
internal sealed class PnpmLockfile : Lockfile
{
    private readonly Dictionary<string, LockedPackage> _packages = [];
    private readonly ConfigNode _root;

    public PnpmLockfile(byte[] content)
    {
        _root = ParseYaml(content).LastOrDefault() ?? throw new FormatException("it is empty");
        if (_root["lockfileVersion"]?.Text is not ['6' or '9', '.', ..])
        {
            throw new FormatException(
                $"its version, {_root["lockfileVersion"]?.Text ?? "none"}, is not one that pando reads"
            );
        }

        // A snapshot is a package with its peers chosen: name@version(peer@version)(patch_hash=…). Version 6 has them among the packages.
        var snapshots = (_root["snapshots"] ?? _root["packages"])?.Entries.ToList() ?? [];
        foreach (var (key, _, snapshot) in snapshots)
        {
            var id = key.TrimStart('/').Split('(')[0];
            var at = id.IndexOf('@', Math.Min(1, id.Length));
            var resolution = (snapshot["resolution"] ?? _root["packages"]?[id]?["resolution"])?.Flatten() ?? [];
            var patch = (
                _root["patchedDependencies"]?[id] ?? _root["patchedDependencies"]?[at < 0 ? id : id[..at]]
            )?.Flatten() ?? [];
            _packages[key.TrimStart('/')] = new(
                at < 0 ? id : id[..at],
                id[(at + 1)..],
                Digest.Of([key, .. resolution, .. patch])
            );
        }

        foreach (var (key, _, snapshot) in snapshots)
        {
            var package = _packages[key.TrimStart('/')];
            package.Dependencies.AddRange(Resolve(snapshot));
            package.Asks = RequestsOf(snapshot).Select(request => request.Key);
        }
    }

    public bool HasImporter(WorkspacePath folder) => _root["importers"]?[folder.ToString()] is not null;

    public override IEnumerable<LockedPackage> DirectOf(WorkspacePath folder, PackageJson manifest) =>
        Resolve(
            _root["importers"] is { } importers ? importers[folder.ToString()]
            : folder.IsRoot ? _root
            : null
        );

    private static IEnumerable<MapEntry> RequestsOf(ConfigNode? owner) =>
        PackageJson.DependencyKeys[..3].SelectMany(key => owner?[key]?.Entries ?? []);

    private IEnumerable<LockedPackage> Resolve(ConfigNode? owner)
    {
        foreach (var (name, _, wanted) in RequestsOf(owner))
        {
            // An alias names the real package in place of a version.
            var version = wanted.Text ?? wanted["version"]?.Text ?? "";
            if (!version.StartsWith("link:", StringComparison.Ordinal))
            {
                yield return _packages.GetValueOrDefault($"{name}@{version}")
                    ?? _packages.GetValueOrDefault(version.TrimStart('/'))
                    ?? throw new FormatException($"it has no entry for {name}@{version}");
            }
        }
    }
}
