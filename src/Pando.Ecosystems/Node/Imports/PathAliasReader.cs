using System.Text.Json;
using Pando.Ecosystems.Node.Manifests;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Imports;

/// <summary>
/// Reads the path aliases of one TypeScript config, which are its <c>paths</c> and <c>baseUrl</c> options. It follows
/// <c>extends</c>, and the <c>references</c> to configs in the same folder. A reader is used once.
/// <code>
/// { "extends": "../base.json", "compilerOptions": { "baseUrl": ".", "paths": { "@ui/*": ["../ui/src/*"] } } }
/// </code>
/// </summary>
/// <param name="root">The workspace's folder.</param>
/// <param name="mainConfig">The config to start from.</param>
/// <param name="readJson">Reads one file.</param>
/// <param name="findPackageFolder">Finds a workspace package by name, for a config that extends its files.</param>
internal sealed class PathAliasReader(
    WorkspaceRoot root,
    WorkspacePath mainConfig,
    Func<WorkspacePath, JsonElement> readJson,
    Func<string, WorkspacePath?> findPackageFolder
)
{
    private readonly Dictionary<WorkspacePath, JsonElement> _jsonByConfig = [];
    private readonly List<PathAliasRule> _rules = [];

    public PathAliases Read()
    {
        // A config often only refers to others in the same folder, which hold the settings.
        var siblingConfigs = TypeScriptConfig
            .ListReferences(GetJson(mainConfig))
            .Select(path => ToConfigFile(root.Resolve(mainConfig.Parent, path)))
            .Where(config => config.Parent == mainConfig.Parent)
            .ToList();

        AddRules(mainConfig);
        foreach (var config in siblingConfigs)
            AddRules(config);

        return new PathAliases([.. _jsonByConfig.Keys], [.. _rules.OrderByDescending(rule => rule.Specificity)]);
    }

    private void AddRules(WorkspacePath config)
    {
        // The config itself comes first, so its options win over those that it inherits.
        var inheritanceChain = Graphs.FindReachable([config], ListExtendedConfigs);
        var baseUrl = FindBaseUrl(inheritanceChain);

        if (FindOption(inheritanceChain, "paths") is { } paths)
        {
            var baseFolder = baseUrl ?? paths.ConfigFolder;
            foreach (var rule in paths.Value.Members)
            {
                var targets = rule.Value.Texts.Select(target => ResolvePath(target, baseFolder));
                _rules.Add(new PathAliasRule(rule.Name, [.. targets]));
            }
        }

        // Any import may be a path from baseUrl.
        if (baseUrl is { } folder)
            _rules.Add(new PathAliasRule("*", [folder.Child("*")]));
    }

    private WorkspacePath? FindBaseUrl(List<WorkspacePath> inheritanceChain)
    {
        var option = FindOption(inheritanceChain, "baseUrl");
        return option?.Value.Text is { } path ? ResolvePath(path, option.ConfigFolder) : null;
    }

    /// <summary>Finds a compiler option in the first config that sets it.</summary>
    private CompilerOption? FindOption(List<WorkspacePath> inheritanceChain, string name)
    {
        foreach (var config in inheritanceChain)
        {
            var value = GetJson(config).Get("compilerOptions").Get(name);
            if (value.ValueKind != JsonValueKind.Undefined)
                return new CompilerOption(value, config.Parent);
        }

        return null;
    }

    /// <summary>
    /// Lists the configs that a config extends, in reverse order, because the last one in <c>extends</c> wins.
    /// </summary>
    private IEnumerable<WorkspacePath> ListExtendedConfigs(WorkspacePath config)
    {
        foreach (var specifier in GetJson(config).Get("extends").Texts.Reverse())
        {
            if (ResolveExtendedConfig(specifier, config.Parent) is { } path)
                yield return ToConfigFile(path);
        }
    }

    /// <summary>Returns null for a config in a package from a registry.</summary>
    private WorkspacePath? ResolveExtendedConfig(string specifier, WorkspacePath configFolder)
    {
        if (specifier.StartsWith('.'))
            return root.Resolve(configFolder, specifier);

        var (package, subpath) = PackageNames.SplitSpecifier(specifier);
        return findPackageFolder(package)?.Join(subpath);
    }

    /// <summary>A config may be named by its file, by its folder, or by its file without the extension.</summary>
    private WorkspacePath ToConfigFile(WorkspacePath path)
    {
        if (path.Name.EndsWith(".json"))
            return path;
        if (Directory.Exists(root.ToAbsolute(path)))
            return path.Child(TypeScriptConfig.FileName);
        return new WorkspacePath(path.Value + ".json");
    }

    /// <summary>A path that starts with <c>${configDir}</c> starts in the main config's folder instead.</summary>
    private WorkspacePath ResolvePath(string path, WorkspacePath baseFolder) =>
        TypeScriptConfig.ResolvePath(root, path, baseFolder, mainConfig);

    /// <summary>
    /// Reads a config once. Each config that is read here is reported in the result's <c>ConfigFiles</c>.
    /// </summary>
    private JsonElement GetJson(WorkspacePath config)
    {
        if (!_jsonByConfig.TryGetValue(config, out var json))
        {
            json = readJson(config);
            _jsonByConfig[config] = json;
        }

        return json;
    }

    /// <summary>An option's value, and the folder of the config that sets it.</summary>
    private sealed record CompilerOption(JsonElement Value, WorkspacePath ConfigFolder);
}
