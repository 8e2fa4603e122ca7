using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Outputs;

/// <summary>A tool that writes one folder, unless an option or its configuration says otherwise.</summary>
/// <param name="Name">Its program.</param>
/// <param name="Folder">Where it writes by default.</param>
internal sealed record Bundler(string Name, string Folder)
{
    private const string LibrarySwitches =
        "--dts --clean --minify --sourcemap --splitting --no-splitting --treeshake "
        + "--shims --silent --keep-names --cjsInterop --legacy-output --no-clean --unbundle";

    private const string LibraryValues = "--format --target --platform --external --tsconfig --entry";

    private static readonly Bundler[] Known =
    [
        new("vite", "dist")
        {
            Verb = "build",
            FolderOptions = "--outDir",
            FolderKey = "outDir",
            Switches = "--emptyOutDir --minify --sourcemap --manifest",
            Valued = "-m --mode --base --target -l --logLevel",
        },
        new("next", ".next")
        {
            Verb = "build",
            FolderKey = "distDir",
            Switches = "--turbo --turbopack --webpack --no-lint --no-mangling --profile -d --debug",
        },
        new("tsup", "dist")
        {
            FolderOptions = "-d --out-dir --outDir",
            FolderKey = "outDir",
            LooksAbove = true,
            Switches = LibrarySwitches,
            Valued = LibraryValues,
        },
        new("tsdown", "dist")
        {
            FolderOptions = "-d --out-dir --outDir",
            FolderKey = "outDir",
            LooksAbove = true,
            Switches = LibrarySwitches,
            Valued = LibraryValues,
        },
        new("astro", "dist")
        {
            Verb = "build",
            FolderOptions = "--outDir",
            FolderKey = "outDir",
            Also = [".astro"],
        },
        new("nuxt", ".output") { Verb = "build", Also = [".nuxt"] },
        new("docusaurus", "build")
        {
            Verb = "build",
            FolderOptions = "--out-dir",
            Also = [".docusaurus"],
        },
        new("react-scripts", "build") { Verb = "build", FolderVariable = "BUILD_PATH" },
    ];

    /// <summary>The word that makes it build. A tool with none takes its entry points as plain arguments.</summary>
    public string? Verb { get; init; }

    public string Switches { get; init; } = "";

    public string Valued { get; init; } = "";

    /// <summary>The options that move <see cref="Folder"/>.</summary>
    public string FolderOptions { get; init; } = "";

    /// <summary>The key of its configuration that does.</summary>
    public string? FolderKey { get; init; }

    /// <summary>The variable that does, which it also reads from <c>.env</c> files.</summary>
    public string? FolderVariable { get; init; }

    /// <summary>Whether it also takes its configuration from the folders above, and from <c>package.json</c>.</summary>
    public bool LooksAbove { get; init; }

    /// <summary>The other folders that it writes.</summary>
    public string[] Also { get; init; } = [];

    public static Bundler? Find(string program) =>
        Array.Find(Known, bundler => bundler.Name == (program == "nuxi" ? "nuxt" : program));

    public static bool IsFolderVariable(string name) => Array.Exists(Known, bundler => bundler.FolderVariable == name);

    public void Add(IReadOnlyList<string> command, OutputList outputs)
    {
        var arguments = ToolArguments.Parse(command, Switches, $"{Valued} {FolderOptions}");
        if (Verb is not null && !arguments.Plain.SequenceEqual([Verb]))
            throw new UnknownOutputsException($"pando knows only what '{Name} {Verb}' writes");

        // A key may belong to a plugin, or to one of several builds, so the usual folder stays beside those it names.
        var configured = BundlerConfig.FoldersOf(this, outputs);
        string[] folders = [arguments.Value(FolderOptions) ?? Folder, .. configured, .. Also];
        foreach (var folder in folders.Select(outputs.Resolve))
            outputs.AddFolder(folder);

        if (Name == "next")
            AddNextFiles(folders.Select(outputs.Resolve), outputs);
    }

    private static void AddNextFiles(IEnumerable<WorkspacePath> folders, OutputList outputs)
    {
        foreach (var folder in folders.Where(folder => folder.Name is not BundlerConfig.NextExport))
            outputs.AddPattern($"!{folder.Below(outputs.Package)}/cache/**");
        outputs.AddPattern("next-env.d.ts");
    }
}
