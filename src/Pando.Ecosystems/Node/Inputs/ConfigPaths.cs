using System.Text.Json;
using Pando.Ecosystems.Commands;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Inputs;

/// <summary>
/// Finds the paths outside a package's folder that its scripts, its dependencies and its TypeScript configs name, such
/// as <c>../../tsconfig.base.json</c>. They are inputs of the package's tasks.
/// </summary>
internal sealed class ConfigPaths
{
    private readonly Checkout _checkout;
    private readonly WorkspacePath _packageFolder;
    private readonly ScriptPaths _paths;

    private ConfigPaths(Checkout checkout, WorkspacePath packageFolder)
    {
        _checkout = checkout;
        _packageFolder = packageFolder;
        _paths = new ScriptPaths(checkout, packageFolder);
    }

    public static FileGroup Find(Checkout checkout, NodePackage package)
    {
        var finder = new ConfigPaths(checkout, package.Manifest.Folder);
        finder.AddManifestPaths(package);
        finder.AddTypeScriptPaths();
        return finder._paths.Sources;
    }

    private static bool IsTypeScriptConfig(WorkspacePath file)
    {
        var name = file.Name;
        return (name.StartsWith("tsconfig") || name.StartsWith("jsconfig")) && name.EndsWith("json");
    }

    private void AddManifestPaths(NodePackage package)
    {
        foreach (var script in package.Manifest.Scripts.Values)
            _paths.AddScript(script, _packageFolder);

        foreach (var (name, specifier) in package.Manifest.Dependencies)
        {
            if (!package.Links.ContainsKey(name) && DependencyRequest.Parse(name, specifier).Path is { } path)
                _paths.Add(_checkout.Root.Resolve(_packageFolder, path));
        }

        foreach (var path in package.OverridePaths)
            _paths.Add(path);
    }

    /// <summary>
    /// Adds the TypeScript configs that apply, and the paths in them. It also follows a config that a script names, so
    /// it must run after <c>AddManifestPaths</c>.
    /// </summary>
    private void AddTypeScriptPaths()
    {
        var configs = FindOwnConfigs();

        // If the package has no config of its own, its tools take the nearest one above it.
        if (configs.Count == 0 && FindNearestConfigAbove() is { } inherited && HasTypeScriptSources())
            configs.Add(inherited);

        configs.AddRange(_paths.NamedPaths.Where(IsTypeScriptConfig));
        if (configs.Count == 0)
            return;

        foreach (var config in Graphs.FindReachable(configs, VisitConfig))
            _paths.Add(config);
    }

    private List<WorkspacePath> FindOwnConfigs()
    {
        var configs = new List<WorkspacePath>();
        foreach (var file in _checkout.Sources.Listing.GetFilesUnder(_packageFolder))
        {
            if (IsTypeScriptConfig(file) && !file.RelativeTo(_packageFolder).Contains('/'))
                configs.Add(file);
        }

        return configs;
    }

    private WorkspacePath? FindNearestConfigAbove()
    {
        if (_packageFolder.IsRoot)
            return null;

        foreach (var folder in _packageFolder.Parent.SelfAndAncestors())
        {
            var config = folder.Child(TypeScriptConfig.FileName);
            if (_checkout.Sources.Listing.Contains(config))
                return config;
        }

        return null;
    }

    private bool HasTypeScriptSources()
    {
        foreach (var file in _checkout.Sources.Listing.GetFilesUnder(_packageFolder))
        {
            if (Path.GetExtension(file.Name) is ".ts" or ".tsx" or ".mts" or ".cts")
                return true;
        }

        return false;
    }

    /// <summary>Adds the paths that a config names, and returns the configs that it extends by relative path.</summary>
    private List<WorkspacePath> VisitConfig(WorkspacePath config)
    {
        try
        {
            using var json = TextFile.ParseJson(_checkout.Root.TryRead(config) ?? "{}"u8.ToArray());

            // Only the package's own configs add paths. A shared config usually includes every package, and the
            // package's own config overrides that.
            if (_packageFolder.Contains(config))
                AddIncludedPaths(json.RootElement, config.Parent);

            var relativePaths = json.RootElement.Get("extends").Texts.Where(path => path.StartsWith('.'));
            return [.. relativePaths.Select(path => ResolveExtendedConfig(path, config.Parent))];
        }
        catch (JsonException)
        {
            // The compiler will say what is wrong with it.
            return [];
        }
    }

    private void AddIncludedPaths(JsonElement settings, WorkspacePath configFolder)
    {
        var includedPaths = settings
            .Get("include")
            .Texts.Concat(settings.Get("files").Texts)
            .Concat(settings.Get("compilerOptions").Get("typeRoots").Texts);
        foreach (var path in includedPaths)
            _paths.Add(_checkout.Root.Resolve(configFolder, path));

        // A reference names either a folder or a config in it. The whole folder counts.
        foreach (var reference in TypeScriptConfig.ListReferences(settings))
        {
            var path = _checkout.Root.Resolve(configFolder, reference);
            _paths.Add(path.Value.EndsWith(".json", StringComparison.Ordinal) ? path.Parent : path);
        }
    }

    private WorkspacePath ResolveExtendedConfig(string path, WorkspacePath configFolder)
    {
        var hasExtension = path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
        return _checkout.Root.Resolve(configFolder, hasExtension ? path : path + ".json");
    }
}
