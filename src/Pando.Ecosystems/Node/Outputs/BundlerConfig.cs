using System.Text.RegularExpressions;
using Pando.Ecosystems.Node.Manifests;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node.Outputs;

/// <summary>
/// Searches the config file of a bundler, such as <c>vite.config.ts</c>, for what may move its outputs. The config is
/// code, which pando does not run. So pando accepts a folder that is a string literal, as in <c>outDir: "lib"</c>, and
/// gives up at any other setting or imported module that could write elsewhere.
/// </summary>
internal sealed partial class BundlerConfig(Bundler bundler, Checkout checkout, WorkspacePath packageFolder)
{
    /// <summary>Where Next.js puts a static site.</summary>
    public const string NextJsExportFolder = "out";

    private static readonly string[] Extensions = ["js", "mjs", "cjs", "ts", "mts", "cts", "json"];
    private static readonly string[] EnvFileNames = [".env", ".env.local", ".env.production", ".env.production.local"];

    /// <summary>These modules write nothing outside the folders that the config names.</summary>
    private static readonly HashSet<string> HarmlessModules =
    [
        "path",
        "node:path",
        "url",
        "node:url",
        "./package.json",
        "vite",
        "vitest/config",
        "next",
        "tsup",
        "tsdown",
        "astro/config",
        "nuxt/config",
        "@vitejs/plugin-react",
        "@vitejs/plugin-react-swc",
        "@vitejs/plugin-vue",
        "@vitejs/plugin-vue-jsx",
        "@tailwindcss/vite",
        "vite-tsconfig-paths",
        "@docusaurus/types",
        "@docusaurus/preset-classic",
        "prism-react-renderer",
    ];

    /// <summary>Returns the output folders that the config names, as it writes them.</summary>
    /// <exception cref="UnknownOutputsException">
    /// The config may make the bundler write elsewhere. In its message, "them" means the outputs.
    /// </exception>
    public List<string> FindOutputFolders()
    {
        if (bundler.FolderVariable is { } variable && IsVariableSet(variable))
            throw new UnknownOutputsException($"{variable} is set, which moves them");

        var configFiles = FindConfigFiles(packageFolder);
        if (bundler.InheritsConfig && configFiles.Count == 0)
            ThrowIfConfiguredElsewhere();

        var folders = new List<string>();
        foreach (var file in configFiles)
        {
            var code = LineComment().Replace(checkout.Root.ReadTextOrEmpty(file), "");
            ThrowIfUnknownModule(code, file);
            folders.AddRange(FindFoldersInCode(code, file));
        }

        return folders;
    }

    [GeneratedRegex(@"^\s*//.*$", RegexOptions.Multiline)]
    private static partial Regex LineComment();

    /// <summary>Matches a JSON key whose value is an object or an array.</summary>
    [GeneratedRegex(
        """
            "([\w-]+)"\s*:\s*[{\[]
            """
    )]
    private static partial Regex ObjectKey();

    /// <summary>Matches an import. The group <c>module</c> is missing if the name is computed.</summary>
    [GeneratedRegex(
        """\b(?:from|import)\s*["'](?<module>[^"']+)|\b(?:import|require)\s*\(\s*(?:["'](?<module>[^"']+))?"""
    )]
    private static partial Regex Import();

    /// <summary>
    /// Matches a key that may move or add outputs, unless it is part of a path or a member access. The group
    /// <c>literal</c> is its value, if that is a plain string, as in <c>outDir: "lib"</c>. These match without it:
    /// <c>outDir: folder</c>, the shorthand <c>{ outDir }</c>, and the hook <c>writeBundle()</c>.
    /// </summary>
    [GeneratedRegex(
        """
            \b(?<key>outDir|outdir|outfile|distDir|buildDir|rootDir|root|cwd|dir|file|output|exports|extends|workspace
                |modules|nitro|adapter|hooks|onSuccess|copy|writeBundle|closeBundle|buildEnd|postBuild)
            (?<![./-]\w+)
            (?:["']?\s*[:=]\s*["'](?<literal>[^"'\\]+)["'](?=\s*[,;}\r\n]) | ["']?\s*[:=,(}] | \s*$)
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Multiline
    )]
    private static partial Regex RiskySetting();

    private List<WorkspacePath> FindConfigFiles(WorkspacePath folder)
    {
        var candidates = Extensions.Select(extension => folder.Child($"{bundler.Name}.config.{extension}"));
        return [.. candidates.Where(checkout.Sources.Listing.Contains)];
    }

    private bool IsVariableSet(string variable)
    {
        if (Command.InheritedVariables.ContainsKey(variable))
            return true;

        var envFileTexts = EnvFileNames.Select(name => checkout.Root.ReadTextOrEmpty(packageFolder.Child(name)));
        return envFileTexts.Any(text => text.Contains(variable, StringComparison.Ordinal));
    }

    /// <summary>
    /// Gives up if a folder above has a config for the bundler, or if <c>package.json</c> has a section for it.
    /// </summary>
    private void ThrowIfConfiguredElsewhere()
    {
        var configsAbove = packageFolder.SelfAndAncestors().SelectMany(FindConfigFiles).ToList();
        if (configsAbove.Count > 0)
            throw new UnknownOutputsException($"{bundler.Name} may take its settings from {configsAbove[0]}");

        var manifest = packageFolder.Child(PackageJson.FileName);
        var manifestKeys = ObjectKey()
            .Matches(checkout.Root.ReadTextOrEmpty(manifest))
            .Select(match => match.Groups[1].Value);
        if (manifestKeys.Contains(bundler.Name))
            throw new UnknownOutputsException($"{manifest} has settings for {bundler.Name}");
    }

    private static void ThrowIfUnknownModule(string code, WorkspacePath file)
    {
        foreach (Match import in Import().Matches(code))
        {
            var module = import.Groups["module"];
            var isComputedName = !module.Success;
            if (isComputedName)
                throw new UnknownOutputsException($"{file} loads code, which may write anywhere");
            if (!HarmlessModules.Contains(module.Value))
                throw new UnknownOutputsException($"{file} loads {module.Value}, which may write anywhere");
        }
    }

    private List<string> FindFoldersInCode(string code, WorkspacePath file)
    {
        var folders = new List<string>();
        foreach (Match setting in RiskySetting().Matches(code))
        {
            var key = setting.Groups["key"].Value;
            var literal = setting.Groups["literal"];
            if (key == bundler.FolderSetting && literal.Success)
                folders.Add(literal.Value);
            else if (bundler.Name == "next" && key == "output" && literal.Value == "export")
                folders.Add(NextJsExportFolder);
            else if (!IsHarmlessSetting(key, literal.Value))
                throw new UnknownOutputsException($"{file} sets {key}, which may move them");
        }

        return folders;
    }

    /// <summary>
    /// Vite's <c>output</c> holds Rollup's options, and those that matter are matched by their own keys. For other
    /// bundlers, two values of <c>output</c> are known to keep the usual folder.
    /// </summary>
    private bool IsHarmlessSetting(string key, string literal) =>
        key == "output" && (bundler.Name == "vite" || literal is "standalone" or "static");
}
