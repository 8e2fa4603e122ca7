using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node.Outputs;

/// <summary>
/// Describes a build tool such as Vite, so that pando can infer what a script writes. The tool writes to a default
/// folder, unless an option or its config says otherwise. Each list of options is one string, with spaces between the
/// names. A command with an option that is not listed has unknown outputs.
/// </summary>
/// <param name="Name">Its program.</param>
/// <param name="DefaultFolder">Where it writes by default.</param>
internal sealed record Bundler(string Name, string DefaultFolder)
{
    // The options that tsup and tsdown share.
    private const string LibraryFlags =
        "--dts --clean --minify --sourcemap --splitting --no-splitting --treeshake "
        + "--shims --silent --keep-names --cjsInterop --legacy-output --no-clean --unbundle";

    private const string LibraryValueOptions = "--format --target --platform --external --tsconfig --entry";

    private static readonly Bundler[] KnownBundlers =
    [
        new("vite", "dist")
        {
            BuildCommand = "build",
            FolderOptions = "--outDir",
            FolderSetting = "outDir",
            Flags = "--emptyOutDir --minify --sourcemap --manifest",
            ValueOptions = "-m --mode --base --target -l --logLevel",
        },
        new("next", ".next")
        {
            BuildCommand = "build",
            FolderSetting = "distDir",
            Flags = "--turbo --turbopack --webpack --no-lint --no-mangling --profile -d --debug",
        },
        new("tsup", "dist")
        {
            FolderOptions = "-d --out-dir --outDir",
            FolderSetting = "outDir",
            InheritsConfig = true,
            Flags = LibraryFlags,
            ValueOptions = LibraryValueOptions,
        },
        new("tsdown", "dist")
        {
            FolderOptions = "-d --out-dir --outDir",
            FolderSetting = "outDir",
            InheritsConfig = true,
            Flags = LibraryFlags,
            ValueOptions = LibraryValueOptions,
        },
        new("astro", "dist")
        {
            BuildCommand = "build",
            FolderOptions = "--outDir",
            FolderSetting = "outDir",
            OtherFolders = [".astro"],
        },
        new("nuxt", ".output") { BuildCommand = "build", OtherFolders = [".nuxt"] },
        new("docusaurus", "build")
        {
            BuildCommand = "build",
            FolderOptions = "--out-dir",
            OtherFolders = [".docusaurus"],
        },
        new("react-scripts", "build") { BuildCommand = "build", FolderVariable = "BUILD_PATH" },
    ];

    /// <summary>The subcommand that makes it build. A tool with none takes its entry points as operands.</summary>
    public string? BuildCommand { get; init; }

    /// <summary>The options that take no value and do not move the outputs.</summary>
    public string Flags { get; init; } = "";

    /// <summary>The options that take a value and do not move the outputs.</summary>
    public string ValueOptions { get; init; } = "";

    /// <summary>The options that set the output folder.</summary>
    public string FolderOptions { get; init; } = "";

    /// <summary>The key in its config that sets the output folder.</summary>
    public string? FolderSetting { get; init; }

    /// <summary>The environment variable that sets the output folder. A <c>.env</c> file can set it too.</summary>
    public string? FolderVariable { get; init; }

    /// <summary>Whether it also takes its config from the folders above, and from <c>package.json</c>.</summary>
    public bool InheritsConfig { get; init; }

    /// <summary>The other folders that it writes.</summary>
    public string[] OtherFolders { get; init; } = [];

    /// <summary>Finds a bundler by the name of its program. Returns null if pando does not know it.</summary>
    public static Bundler? Find(string program)
    {
        // nuxi is another name of Nuxt's program.
        var name = program == "nuxi" ? "nuxt" : program;
        return Array.Find(KnownBundlers, bundler => bundler.Name == name);
    }

    /// <summary>Whether an environment variable sets the output folder of any known bundler.</summary>
    public static bool IsFolderVariable(string name) =>
        Array.Exists(KnownBundlers, bundler => Command.VariableNameComparer.Equals(bundler.FolderVariable, name));

    /// <summary>Adds what a command of this tool writes, such as <c>vite build --outDir lib</c>.</summary>
    /// <exception cref="UnknownOutputsException">The outputs cannot be worked out.</exception>
    public void AddOutputs(IReadOnlyList<string> command, OutputList outputs)
    {
        var arguments = ToolArguments.Parse(command, Flags, $"{ValueOptions} {FolderOptions}");
        if (BuildCommand is not null && !arguments.Operands.SequenceEqual([BuildCommand]))
            throw new UnknownOutputsException($"pando knows only what '{Name} {BuildCommand}' writes");

        // A folder in the config may belong to a plugin, or to one of several builds. So it does not replace the one
        // from the command line, or the default one: all of them count.
        var mainFolder = arguments.GetValue(FolderOptions) ?? DefaultFolder;
        var configuredFolders = new BundlerConfig(this, outputs.Checkout, outputs.PackageFolder).FindOutputFolders();
        string[] writtenPaths = [mainFolder, .. configuredFolders, .. OtherFolders];

        var folders = Array.ConvertAll(writtenPaths, outputs.Resolve);
        foreach (var folder in folders)
            outputs.AddFolder(folder);

        if (Name == "next")
            AddNextJsPatterns(folders, outputs);
    }

    /// <summary>
    /// Excludes the cache that Next.js keeps in its build folder, and adds the file of types that it writes beside the
    /// sources. The folder of an exported static site holds no cache.
    /// </summary>
    private static void AddNextJsPatterns(WorkspacePath[] folders, OutputList outputs)
    {
        foreach (var folder in folders.Where(folder => folder.Name is not BundlerConfig.NextJsExportFolder))
            outputs.AddPattern($"!{folder.RelativeTo(outputs.PackageFolder)}/cache/**");
        outputs.AddPattern("next-env.d.ts");
    }
}
