using Pando.Ecosystems.Common;
using Pando.Model.Projects;
using Pando.Platform.Files;
using Semver;

namespace Pando.Ecosystems.Cargo;

/// <summary>
/// The <c>[patch]</c> entries of a workspace that put a local package in the place of one from a registry. Without
/// resolving dependencies, <c>cargo metadata</c> does not apply them.
/// </summary>
internal sealed class CargoPatches
{
    private readonly List<Patch> _patches;
    private readonly CargoLockGraph? _lockGraph;

    private CargoPatches(List<Patch> patches, CargoLockGraph? lockGraph)
    {
        _patches = patches;
        _lockGraph = lockGraph;
    }

    /// <summary>Reads them in order of precedence: cargo's config files, nearest first, then the manifest.</summary>
    public static CargoPatches Read(WorkspacePath workspaceManifest, CargoManifests manifests, FileFinder files)
    {
        var folder = workspaceManifest.Parent;
        var patches = new List<Patch>();

        // The paths in .cargo/config.toml start at the folder that holds .cargo.
        foreach (var config in files.GetSearchPaths(folder, CargoFileNames.Configs))
            patches.AddRange(ReadPatches(manifests.Read(config), config.Parent.Parent, files.Root));
        patches.AddRange(ReadPatches(manifests.Read(workspaceManifest), folder, files.Root));

        var lockGraph = patches.Count > 0 ? ReadLockGraph(folder, files.Root) : null;
        return new CargoPatches(patches, lockGraph);
    }

    /// <summary>
    /// The local package that replaces a dependency from a registry, or null. Its version must meet the requirement,
    /// such as <c>^1.2</c>.
    /// </summary>
    public PathReference? FindReplacement(string name, string? requirement) =>
        _patches.Find(patch => patch.Target.Name == name && Satisfies(patch.Version, requirement))?.Target;

    /// <summary>The patches that a package gets because one of its dependencies from a registry uses them.</summary>
    public IEnumerable<PathReference> FindIndirect(string packageName)
    {
        var names = _lockGraph?.FindLocalBehindExternal(packageName) ?? [];
        return names.SelectMany(name => _patches.Select(patch => patch.Target).Where(target => target.Name == name));
    }

    private static IEnumerable<Patch> ReadPatches(TomlFile? file, WorkspacePath folder, WorkspaceRoot root)
    {
        var registries = file?.Tree["patch"]?.Entries ?? [];
        foreach (var entry in registries.SelectMany(registry => registry.Value.Entries))
        {
            if (CargoManifests.ToPathReference(entry, folder, root) is not { } target)
                continue;

            var version = TomlFile.Read(root, target.Manifest)?.Tree["package"]?["version"]?.Text;
            yield return new Patch(target, version);
        }
    }

    private static CargoLockGraph? ReadLockGraph(WorkspacePath folder, WorkspaceRoot root)
    {
        var lockfile = TomlFile.Read(root, folder.Child(CargoFileNames.Lockfile));
        return lockfile is { Problem: null } ? new CargoLockGraph(lockfile.Tree) : null;
    }

    /// <summary>If the version or the requirement cannot be parsed, the patch is assumed to apply.</summary>
    private static bool Satisfies(string? version, string? requirement) =>
        !SemVersion.TryParse(version, SemVersionStyles.Any, out var parsed)
        || !SemVersionRange.TryParseNpm(requirement?.Replace(",", ""), out var range)
        || range.Contains(parsed);

    /// <summary>A local package, and the version in its manifest.</summary>
    private sealed record Patch(PathReference Target, string? Version);
}
