using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Lockfiles;

/// <summary>The <c>yarn.lock</c> of Yarn 2 and later.</summary>
internal sealed class BerryLockfile : Lockfile
{
    private const string InWorkspace = "@workspace:";
    private readonly Dictionary<string, LockedPackage?> _byRequest = [];
    private readonly Dictionary<string, ConfigNode> _workspaces = [];
    private readonly ILookup<string, (LockedPackage Locked, bool IsPatch)> _byName;

    public BerryLockfile(byte[] content)
    {
        var packages = new List<(LockedPackage Locked, ConfigNode Entry, bool IsPatch)>();
        foreach (
            var (key, _, entry) in ParseYaml(content)
                .SelectMany(document => document.Entries)
                .Where(entry => entry.Key != "__metadata")
        )
        {
            var resolution =
                entry["resolution"]?.Text is [_, ..] text && text.IndexOf('@', 1) > 0
                    ? text
                    : throw new FormatException($"{key} has no resolution");
            var at = resolution.IndexOf('@', 1);
            LockedPackage? locked = null;
            if (resolution.AsSpan(at).StartsWith(InWorkspace))
            {
                _workspaces[resolution[(at + InWorkspace.Length)..]] = entry;
            }
            else
            {
                packages.Add(
                    (
                        locked = new(
                            resolution[..at],
                            entry["version"]?.Text ?? "",
                            Digest.Of([resolution, entry["checksum"]?.Text ?? ""])
                        ),
                        entry,
                        resolution.AsSpan(at).StartsWith("@patch:")
                    )
                );
            }
            Array.ForEach(key.Split(", "), request => _byRequest[request] = locked);
        }

        // A resolution may put another package behind a name.
        var aliases = _byRequest
            .Where(request => request.Value is not null)
            .Select(request =>
                (
                    Name: request.Key[..Math.Max(0, request.Key.LastIndexOf("@npm:", StringComparison.Ordinal))],
                    Locked: request.Value!,
                    IsPatch: false
                )
            );
        _byName = packages
            .Select(package => (package.Locked.Name, package.Locked, package.IsPatch))
            .Concat(aliases.Where(alias => alias.Name != alias.Locked.Name))
            .ToLookup(package => package.Name, package => (package.Locked, package.IsPatch));
        foreach (var (locked, entry, _) in packages)
        {
            locked.Dependencies.AddRange(Resolve(entry));
            locked.Asks = (entry["dependencies"]?.Entries ?? []).Select(dependency => dependency.Key);
        }
    }

    public override IEnumerable<LockedPackage> DirectOf(WorkspacePath folder, PackageJson manifest) =>
        _workspaces.TryGetValue(folder.ToString(), out var entry) ? Resolve(entry) : [];

    private IEnumerable<LockedPackage> Resolve(ConfigNode entry) =>
        (entry["dependencies"]?.Entries ?? []).SelectMany(dependency =>
        {
            // A resolution, a catalog or a patch changes the request that is recorded, so one with no entry may get any package of that name.
            var (name, range) = (dependency.Key, dependency.Value.Text);
            if (
                !_byRequest.TryGetValue($"{name}@{range}", out var locked)
                && !_byRequest.TryGetValue($"{name}@npm:{range}", out locked)
            )
            {
                return _byName[name].Select(package => package.Locked);
            }
            return locked is null
                ? []
                : _byName[name]
                    .Where(package => package.IsPatch && package.Locked.Version == locked.Version)
                    .Select(package => package.Locked)
                    .Prepend(locked);
        });
}
