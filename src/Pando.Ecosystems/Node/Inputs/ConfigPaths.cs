using System.Text.Json;
using Pando.Ecosystems.Commands;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Inputs;

/// <summary>The paths outside a package's folder that its scripts, its dependencies and its TypeScript configurations name.</summary>
internal sealed class ConfigPaths
{
    private readonly Checkout _checkout;
    private readonly WorkspacePath _folder;
    private readonly ScriptPaths _paths;

    public ConfigPaths(Checkout checkout, NodePackage package)
    {
        (_checkout, _folder) = (checkout, package.Manifest.Folder);
        _paths = new(checkout, _folder);
        var configs = new List<WorkspacePath>();
        foreach (var file in checkout.Sources.Listing.Under(_folder))
        {
            if (IsTypeScriptConfig(file) && !file.Below(_folder).Contains('/'))
                configs.Add(file);
        }

        // With none of its own, its tools take the nearest above.
        if (
            configs.Count == 0
            && !_folder.IsRoot
            && _folder
                .Parent.AndAbove()
                .Select(above => above.Child("tsconfig.json"))
                .Where(checkout.Sources.Listing.Contains)
                .Take(1)
                .ToList()
                is [var inherited]
            && checkout
                .Sources.Listing.Under(_folder)
                .ToArray()
                .Any(file => Path.GetExtension(file.Name) is ".ts" or ".tsx" or ".mts" or ".cts")
        )
        {
            configs.Add(inherited);
        }

        foreach (var script in package.Manifest.Scripts.Values)
            _paths.ReadScript(script, _folder);
        foreach (var (name, range) in package.Manifest.Dependencies)
        {
            if (!package.Links.ContainsKey(name) && DependencyRequest.Parse(name, range).Path is { } path)
                _paths.Add(checkout.Root.Resolve(_folder, path));
        }

        package.OverridingPaths.ForEach(_paths.Add);
        configs.AddRange(_paths.Named.Where(IsTypeScriptConfig));
        if (configs.Count > 0)
            Graphs.Reachable(configs, ReadConfig).ForEach(_paths.Add);
    }

    public FileGroup Group => _paths.Group;

    private static bool IsTypeScriptConfig(WorkspacePath file) =>
        file.Name is ['t' or 'j', 's', 'c', 'o', 'n', 'f', 'i', 'g', .., 'j', 's', 'o', 'n'];

    /// <summary>Returns the configurations that it extends.</summary>
    private List<WorkspacePath> ReadConfig(WorkspacePath config)
    {
        try
        {
            using var json = TextFile.ParseJson(Disk.TryRead(_checkout.Root.Absolute(config)) ?? "{}"u8.ToArray());
            var settings = json.RootElement;
            WorkspacePath Resolve(string path) => _checkout.Root.Resolve(config.Parent, path);

            // What a shared configuration includes is usually every package, and the package's own overrides it.
            if (_folder.Holds(config))
            {
                foreach (
                    var path in settings
                        .Get("include")
                        .Texts.Concat(settings.Get("files").Texts)
                        .Concat(settings.Get("compilerOptions").Get("typeRoots").Texts)
                )
                {
                    _paths.Add(Resolve(path));
                }
                foreach (
                    var path in settings
                        .Get("references")
                        .Items.Select(reference => reference.Get("path").Text)
                        .OfType<string>()
                        .Select(Resolve)
                )
                {
                    _paths.Add(path.Value.EndsWith(".json", StringComparison.Ordinal) ? path.Parent : path);
                }
            }

            return
            [
                .. settings
                    .Get("extends")
                    .Texts.Where(path => path.StartsWith('.'))
                    .Select(path =>
                        Resolve(path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) ? path : path + ".json")
                    ),
            ];
        }
        catch (JsonException)
        {
            // The compiler will say what is wrong with it.
            return [];
        }
    }
}
