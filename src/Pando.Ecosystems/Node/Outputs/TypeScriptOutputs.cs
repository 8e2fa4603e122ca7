using System.Collections.Concurrent;
using System.Text.Json;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Outputs;

/// <summary>Works out what <c>tsc</c> writes, from its options and its configuration.</summary>
internal sealed class TypeScriptOutputs(Checkout checkout)
{
    private const string DefaultName = "tsconfig.json";
    private const string OwnFolder = "${configDir}";

    private const string Switches =
        "-b --build -f --force -v --verbose --pretty -d --declaration --declarationMap "
        + "--sourceMap --inlineSourceMap --emitDeclarationOnly --noEmit --noEmitOnError --noCheck --skipLibCheck "
        + "--strict --esModuleInterop --removeComments -i --incremental --composite";

    private const string Valued =
        "-p --project -m --module --moduleResolution -t --target --lib --jsx "
        + "--outDir --declarationDir --rootDir --tsBuildInfoFile";

    private static readonly string[] PathOptions =
    [
        "outDir",
        "declarationDir",
        "rootDir",
        "tsBuildInfoFile",
        "outFile",
    ];
    private static readonly string[] FlagOptions = ["noEmit", "incremental", "composite"];

    /// <summary>Most packages extend the same few files.</summary>
    private readonly ConcurrentDictionary<WorkspacePath, ConfigFile> _files = new();

    public void Add(IReadOnlyList<string> command, OutputList outputs)
    {
        var arguments = ToolArguments.Parse(command, Switches, Valued);
        var isBuild = arguments.Has("-b --build");
        if (!isBuild && arguments.Plain.Count > 0)
            throw new UnknownOutputsException($"it gives {command[0]} the argument '{arguments.Plain[0]}'");

        var named = arguments.Plain.DefaultIfEmpty(arguments.Value("-p --project") ?? ".");
        var configs = named.Select(path => ConfigAt(outputs.Resolve(path)));
        foreach (var config in Graphs.Reachable(configs, config => isBuild ? Read(config).References : []))
        {
            if (!outputs.Package.Holds(config))
                throw new UnknownOutputsException($"{command[0]} builds {config}, which is not the package's own");
            AddProject(config, arguments, outputs);
        }
    }

    private static WorkspacePath ConfigAt(WorkspacePath path) =>
        path.Value.EndsWith(".json", StringComparison.Ordinal) ? path : path.Child(DefaultName);

    private void AddProject(WorkspacePath config, ToolArguments arguments, OutputList outputs)
    {
        var options = new Dictionary<string, Option>();
        Gather(config, options, depth: 0);

        WorkspacePath? PathOf(string name)
        {
            if (arguments.Value($"--{name}") is { } given)
                return outputs.Resolve(given);
            if (options.GetValueOrDefault(name) is not { Value: { } value } option)
                return null;
            return value.StartsWith(OwnFolder, StringComparison.Ordinal)
                ? config.Parent.Join(value[OwnFolder.Length..])
                : checkout.Root.Resolve(option.Folder, value);
        }

        bool IsOn(string name) => (arguments.Value($"--{name}") ?? options.GetValueOrDefault(name)?.Value) == "true";

        if (Read(config).OnlyRefers)
            return;
        if (PathOf("outFile") is not null)
            throw new UnknownOutputsException($"{config} sets outFile");

        var outDir = PathOf("outDir");
        if (!IsOn("noEmit"))
        {
            outputs.AddFolder(outDir ?? throw new UnknownOutputsException($"{config} sets no outDir"));
            if (PathOf("declarationDir") is { } declarations)
                outputs.AddFolder(declarations);
        }

        if (IsOn("incremental") || IsOn("composite") || arguments.Has("-i -b --build"))
            outputs.AddFile(PathOf("tsBuildInfoFile") ?? DefaultBuildInfo(config, outDir, PathOf("rootDir")));
    }

    /// <summary>The file lies to outDir as the configuration lies to rootDir.</summary>
    private WorkspacePath DefaultBuildInfo(WorkspacePath config, WorkspacePath? outDir, WorkspacePath? rootDir)
    {
        var beside = new WorkspacePath(Path.ChangeExtension(config.Value, ".tsbuildinfo"));
        var start = checkout.Root.Absolute(rootDir ?? config.Parent);
        return outDir?.Join(Path.GetRelativePath(start, checkout.Root.Absolute(beside))) ?? beside;
    }

    private void Gather(WorkspacePath config, Dictionary<string, Option> options, int depth)
    {
        if (depth > Limits.Nesting)
            throw new UnknownOutputsException($"{config} extends itself");

        var file = Read(config);
        foreach (var extended in file.Extends)
            Gather(extended, options, depth + 1);
        foreach (var (name, value) in file.Options)
            options[name] = new(value, config.Parent);
    }

    private ConfigFile Read(WorkspacePath config) => _files.GetOrAdd(config, Parse);

    private ConfigFile Parse(WorkspacePath config)
    {
        if (Disk.TryRead(checkout.Root.Absolute(config)) is not { } content)
        {
            // With no file of its own, tsc takes the nearest above.
            if (config.AndAbove().Any(folder => checkout.Sources.Listing.Contains(folder.Child(DefaultName))))
                throw new UnknownOutputsException($"there is no {config}");
            return new([], [], [], OnlyRefers: false);
        }

        try
        {
            using var json = TextFile.ParseJson(content);
            return Interpret(json.RootElement, config.Parent);
        }
        catch (JsonException)
        {
            throw new UnknownOutputsException($"{config} is not valid JSON");
        }
    }

    private ConfigFile Interpret(JsonElement root, WorkspacePath folder)
    {
        var options = new Dictionary<string, string?>();
        foreach (var option in root.Get("compilerOptions").Members)
        {
            if (PathOptions.Contains(option.Name))
                options[option.Name] = option.Value.Text;
            else if (FlagOptions.Contains(option.Name))
                options[option.Name] = option.Value.GetRawText();
        }

        var extends = root.Get("extends").Texts.Select(name => FindExtended(name, folder)).ToList();
        var references = root.Get("references").Items.Select(item => item.Get("path").Text).OfType<string>();
        bool IsEmptyList(string key) => root.Get(key).ValueKind == JsonValueKind.Array && !root.Get(key).Items.Any();
        var includesNothing = IsEmptyList("include") || !(root.Get("include").Items.Any() || extends.Count > 0);
        var onlyRefers = IsEmptyList("files") && includesNothing;
        return new(
            options,
            extends,
            [.. references.Select(path => ConfigAt(checkout.Root.Resolve(folder, path)))],
            onlyRefers
        );
    }

    private WorkspacePath FindExtended(string name, WorkspacePath folder)
    {
        var places = name.StartsWith('.')
            ? [checkout.Root.Resolve(folder, name)]
            : folder.AndAbove().Select(above => above.Join($"node_modules/{name}"));
        foreach (var place in places)
        {
            foreach (var candidate in (WorkspacePath[])[place, new(place.Value + ".json"), place.Child(DefaultName)])
            {
                var absolute = checkout.Root.Absolute(candidate);
                if (File.Exists(absolute))
                    return name.StartsWith('.') ? candidate : checkout.Root.Relative(Disk.RealPath(absolute));
            }
        }

        throw new UnknownOutputsException($"its TypeScript configuration extends {name}, which pando cannot find");
    }

    /// <summary>An option's value, and the folder of the file that set it.</summary>
    private sealed record Option(string? Value, WorkspacePath Folder);

    private sealed record ConfigFile(
        Dictionary<string, string?> Options,
        List<WorkspacePath> Extends,
        List<WorkspacePath> References,
        bool OnlyRefers
    );
}
