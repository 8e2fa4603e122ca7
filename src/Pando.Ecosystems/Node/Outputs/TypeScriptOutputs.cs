using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Outputs;

/// <summary>Works out what <c>tsc</c> writes, from its command line and its configs.</summary>
internal sealed class TypeScriptOutputs(Checkout checkout)
{
    /// <summary>The options without a value that pando understands. Any unlisted option stops the inference.</summary>
    private const string Flags =
        "-b --build -f --force -v --verbose --pretty -d --declaration --declarationMap "
        + "--sourceMap --inlineSourceMap --emitDeclarationOnly --noEmit --noEmitOnError --noCheck --skipLibCheck "
        + "--strict --esModuleInterop --removeComments -i --incremental --composite";

    /// <summary>The options with a value that pando understands.</summary>
    private const string ValueOptions =
        "-p --project -m --module --moduleResolution -t --target --lib --jsx "
        + "--outDir --declarationDir --rootDir --tsBuildInfoFile";

    private readonly TypeScriptConfigReader _configs = new(checkout);

    /// <summary>Adds what a command such as <c>tsc -p tsconfig.lib.json</c> writes.</summary>
    /// <exception cref="UnknownOutputsException">The outputs cannot be worked out.</exception>
    public void AddOutputs(IReadOnlyList<string> command, OutputList outputs)
    {
        var arguments = ToolArguments.Parse(command, Flags, ValueOptions);
        var isBuildMode = arguments.HasFlag("-b --build");
        if (!isBuildMode && arguments.Operands.Count > 0)
            throw new UnknownOutputsException($"it gives {command[0]} the argument '{arguments.Operands[0]}'");

        var projectPaths = arguments.Operands.DefaultIfEmpty(arguments.GetValue("-p --project") ?? ".");
        var namedConfigs = projectPaths.Select(path => TypeScriptConfigReader.ToConfigPath(outputs.Resolve(path)));
        var configs = Graphs.FindReachable(namedConfigs, config => isBuildMode ? _configs.Read(config).References : []);
        foreach (var config in configs)
        {
            if (!outputs.PackageFolder.Contains(config))
                throw new UnknownOutputsException($"{command[0]} builds {config}, which is not the package's own");
            AddProjectOutputs(config, arguments, outputs);
        }
    }

    private void AddProjectOutputs(WorkspacePath config, ToolArguments arguments, OutputList outputs)
    {
        var options = new EffectiveOptions(config, _configs.ReadMergedOptions(config), arguments, outputs);
        if (_configs.Read(config).HasNoSources)
            return;
        if (options.GetPath("outFile") is not null)
            throw new UnknownOutputsException($"{config} sets outFile");

        var outDir = options.GetPath("outDir");
        if (!options.IsEnabled("noEmit"))
        {
            if (outDir is null)
                throw new UnknownOutputsException($"{config} sets no outDir");

            outputs.AddFolder(outDir.Value);
            if (options.GetPath("declarationDir") is { } declarationDir)
                outputs.AddFolder(declarationDir);
        }

        var writesBuildInfo =
            options.IsEnabled("incremental") || options.IsEnabled("composite") || arguments.HasFlag("-i -b --build");
        if (writesBuildInfo)
        {
            var buildInfo = options.GetPath("tsBuildInfoFile");
            outputs.AddFile(buildInfo ?? GetDefaultBuildInfoPath(config, outDir, options.GetPath("rootDir")));
        }
    }

    /// <summary>
    /// Returns where <c>tsc</c> puts its incremental state, the <c>.tsbuildinfo</c> file, by default. The file is named
    /// after the config. With an <c>outDir</c>, its path from there equals the config's path from <c>rootDir</c>.
    /// Without one, it lies beside the config.
    /// </summary>
    private WorkspacePath GetDefaultBuildInfoPath(WorkspacePath config, WorkspacePath? outDir, WorkspacePath? rootDir)
    {
        var besideConfig = new WorkspacePath(Path.ChangeExtension(config.Value, ".tsbuildinfo"));
        if (outDir is null)
            return besideConfig;

        var root = checkout.Root;
        var pathFromRootDir = Path.GetRelativePath(
            root.ToAbsolute(rootDir ?? config.Parent),
            root.ToAbsolute(besideConfig)
        );
        return outDir.Value.Join(pathFromRootDir);
    }

    /// <summary>The options that apply to one config. The command line wins over the files.</summary>
    private sealed class EffectiveOptions(
        WorkspacePath config,
        Dictionary<string, TypeScriptOption> configOptions,
        ToolArguments arguments,
        OutputList outputs
    )
    {
        public bool IsEnabled(string name)
        {
            var value = arguments.GetValue($"--{name}") ?? configOptions.GetValueOrDefault(name)?.Value;
            return value == "true";
        }

        public WorkspacePath? GetPath(string name)
        {
            if (arguments.GetValue($"--{name}") is { } argument)
                return outputs.Resolve(argument);

            var option = configOptions.GetValueOrDefault(name);
            if (option?.Value is null)
                return null;
            return TypeScriptConfig.ResolvePath(outputs.Checkout.Root, option.Value, option.ConfigFolder, config);
        }
    }
}
