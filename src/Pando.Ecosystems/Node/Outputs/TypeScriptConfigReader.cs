using System.Collections.Concurrent;
using System.Text.Json;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Outputs;

/// <summary>
/// Reads what TypeScript configs say about the compiler's outputs. It caches each file, because most packages extend
/// the same few. It throws <see cref="UnknownOutputsException"/> for a config that it cannot follow.
/// </summary>
internal sealed class TypeScriptConfigReader(Checkout checkout)
{
    private static readonly string[] PathOptions =
    [
        "outDir",
        "declarationDir",
        "rootDir",
        "tsBuildInfoFile",
        "outFile",
    ];
    private static readonly string[] FlagOptions = ["noEmit", "incremental", "composite"];

    private readonly ConcurrentDictionary<WorkspacePath, TypeScriptConfigFile> _files = new();

    /// <summary>A project may be named by its config, or by the folder that has its <c>tsconfig.json</c>.</summary>
    public static WorkspacePath ToConfigPath(WorkspacePath path) =>
        path.Value.EndsWith(".json", StringComparison.Ordinal) ? path : path.Child(TypeScriptConfig.FileName);

    /// <summary>Returns one config as it is written, without the options that it inherits.</summary>
    public TypeScriptConfigFile Read(WorkspacePath config) => _files.GetOrAdd(config, ReadFromDisk);

    /// <summary>Returns the options of a config, merged over those of the configs that it extends.</summary>
    public Dictionary<string, TypeScriptOption> ReadMergedOptions(WorkspacePath config)
    {
        var options = new Dictionary<string, TypeScriptOption>();
        MergeOptions(config, options, depth: 0);
        return options;
    }

    private static Dictionary<string, string?> ReadOptions(JsonElement compilerOptions)
    {
        var options = new Dictionary<string, string?>();
        foreach (var option in compilerOptions.Members)
        {
            if (PathOptions.Contains(option.Name))
                options[option.Name] = option.Value.Text;
            else if (FlagOptions.Contains(option.Name))
                options[option.Name] = option.Value.GetRawText();
        }

        return options;
    }

    private static bool HasNoSources(JsonElement json, bool extendsOthers)
    {
        if (!IsEmptyList(json.Get("files")))
            return false;

        // A config that has no "include" of its own may inherit one.
        var include = json.Get("include");
        return IsEmptyList(include) || (!include.Items.Any() && !extendsOthers);
    }

    private static bool IsEmptyList(JsonElement value) => value.ValueKind == JsonValueKind.Array && !value.Items.Any();

    private void MergeOptions(WorkspacePath config, Dictionary<string, TypeScriptOption> options, int depth)
    {
        if (depth > Limits.NestingDepth)
            throw new UnknownOutputsException($"{config} extends itself");

        var file = Read(config);
        foreach (var extended in file.Extends)
            MergeOptions(extended, options, depth + 1);
        foreach (var (name, value) in file.Options)
            options[name] = new TypeScriptOption(value, config.Parent);
    }

    private TypeScriptConfigFile ReadFromDisk(WorkspacePath config)
    {
        if (checkout.Root.TryRead(config) is not { } content)
        {
            // If the config is missing, tsc takes the nearest one above, which pando does not follow. Only if there
            // is none do the defaults apply.
            var configsAbove = config.SelfAndAncestors().Select(folder => folder.Child(TypeScriptConfig.FileName));
            if (configsAbove.Any(checkout.Sources.Listing.Contains))
                throw new UnknownOutputsException($"there is no {config}");
            return new TypeScriptConfigFile([], [], [], HasNoSources: false);
        }

        try
        {
            using var json = TextFile.ParseJson(content);
            return ReadFields(json.RootElement, config.Parent);
        }
        catch (JsonException)
        {
            throw new UnknownOutputsException($"{config} is not valid JSON");
        }
    }

    private TypeScriptConfigFile ReadFields(JsonElement json, WorkspacePath configFolder)
    {
        var options = ReadOptions(json.Get("compilerOptions"));
        var extends = json.Get("extends").Texts.Select(name => FindExtendedConfig(name, configFolder)).ToList();
        var references = TypeScriptConfig
            .ListReferences(json)
            .Select(path => ToConfigPath(checkout.Root.Resolve(configFolder, path)))
            .ToList();
        var hasNoSources = HasNoSources(json, extendsOthers: extends.Count > 0);
        return new TypeScriptConfigFile(options, extends, references, hasNoSources);
    }

    private WorkspacePath FindExtendedConfig(string name, WorkspacePath configFolder)
    {
        var root = checkout.Root;
        var isRelative = name.StartsWith('.');
        var locations = isRelative
            ? [root.Resolve(configFolder, name)]
            : configFolder.SelfAndAncestors().Select(folder => folder.Join($"node_modules/{name}"));

        foreach (var location in locations)
        {
            WorkspacePath[] candidates =
            [
                location,
                new WorkspacePath(location.Value + ".json"),
                location.Child(TypeScriptConfig.FileName),
            ];
            foreach (var candidate in candidates)
            {
                // An installed package may be a link to a member. The config's own paths start in the real folder.
                if (root.HasFile(candidate))
                    return isRelative ? candidate : root.ToRelative(Disk.GetRealPath(root.ToAbsolute(candidate)));
            }
        }

        throw new UnknownOutputsException($"its TypeScript configuration extends {name}, which pando cannot find");
    }
}

/// <summary>What one TypeScript config says about the compiler's outputs.</summary>
/// <param name="Options">The compiler options that affect the outputs, without the inherited ones.</param>
/// <param name="Extends">The configs that it extends. A later one wins.</param>
/// <param name="References">The configs that <c>tsc --build</c> builds with it.</param>
/// <param name="HasNoSources">Whether it compiles nothing itself, and only refers to other configs.</param>
internal sealed record TypeScriptConfigFile(
    Dictionary<string, string?> Options,
    List<WorkspacePath> Extends,
    List<WorkspacePath> References,
    bool HasNoSources
);

/// <summary>A compiler option's value, and the folder of the config that sets it.</summary>
internal sealed record TypeScriptOption(string? Value, WorkspacePath ConfigFolder);
