using Pando.Ecosystems.Common;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Cargo;

/// <summary>Reads Cargo's TOML files, each once, for what can be known without starting cargo.</summary>
internal sealed class CargoManifests(FileFinder files)
{
    private readonly Dictionary<WorkspacePath, TomlFile?> _cache = [];

    /// <summary>Each dependency as the manifest writes it: normal, dev or build, and for any target.</summary>
    public static IEnumerable<MapEntry> GetDependencies(ConfigNode manifest)
    {
        var targetSections = (manifest["target"]?.Entries ?? []).Select(target => target.Value);
        return targetSections
            .Prepend(manifest)
            .SelectMany(section => section.Entries)
            .Where(table => table.Key.EndsWith("dependencies", StringComparison.Ordinal))
            .SelectMany(table => table.Value.Entries);
    }

    /// <summary>The package that an entry of dependencies or patches leads to, or null if it has no path.</summary>
    public static PathReference? ToPathReference(MapEntry entry, WorkspacePath folder, WorkspaceRoot root)
    {
        if (entry.Value["path"]?.Text is not { } path)
            return null;

        var packageName = entry.Value["package"]?.Text ?? entry.Key;
        return new PathReference(packageName, root.Resolve(folder, path).Child(CargoFileNames.Manifest));
    }

    /// <summary>Returns null if there is no such file.</summary>
    public TomlFile? Read(WorkspacePath path)
    {
        if (!_cache.TryGetValue(path, out var file))
        {
            file = TomlFile.Read(files.Root, path);
            _cache[path] = file;
        }

        return file;
    }

    /// <summary>The manifest of the workspace that a package names, or else of the nearest one around it.</summary>
    public WorkspacePath? FindWorkspaceManifest(WorkspacePath manifest)
    {
        if (Read(manifest)?.Tree["package"]?["workspace"]?.Text is { } folder)
            return files.GetManifest(files.Root.Resolve(manifest.Parent, folder));

        foreach (var candidate in files.WalkUp(manifest.Parent).Select(files.GetManifest))
        {
            if (Read(candidate) is { } file && DefinesWorkspace(file))
                return candidate;
        }

        return null;
    }

    /// <summary>The manifest's values, with those filled in that it inherits from <c>workspace.package</c>.</summary>
    public ConfigNode ResolveInheritedValues(WorkspacePath manifest, ConfigNode tree)
    {
        if (FindWorkspaceManifest(manifest) is not { } workspace || tree["package"] is not { } package)
            return tree;

        var inheritedValues = package
            .Entries.Where(entry => entry.Value["workspace"]?.Boolean == true)
            .Select(entry => (entry.Key, Read(workspace)?.Tree["workspace"]?["package"]?[entry.Key]));
        var inheritedPackage = MapNode.Create(package.Location, inheritedValues);
        return ConfigNode.Merge(tree, MapNode.Create(tree.Location, ("package", inheritedPackage)))!;
    }

    private static bool DefinesWorkspace(TomlFile file) =>
        file.Tree["workspace"] is not null || file.IsBrokenButContains("[workspace");
}
