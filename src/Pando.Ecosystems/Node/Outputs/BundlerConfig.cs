using System.Text.RegularExpressions;
using Pando.Ecosystems.Node.Manifests;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node.Outputs;

/// <summary>
/// Reads a bundler's configuration for what may move its outputs. That is code, which pando does not run:
/// it takes a folder that is spelled out, and gives up at any setting or module that could write elsewhere.
/// </summary>
internal static partial class BundlerConfig
{
    /// <summary>Where Next.js puts a static site.</summary>
    public const string NextExport = "out";

    private static readonly string[] Extensions = ["js", "mjs", "cjs", "ts", "mts", "cts", "json"];

    /// <summary>Modules that write nothing outside the folders which the configuration names.</summary>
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

    /// <summary>The folders that it names.</summary>
    /// <exception cref="UnknownOutputsException">It may make the bundler write elsewhere.</exception>
    public static List<string> FoldersOf(Bundler bundler, OutputList outputs)
    {
        if (bundler.FolderVariable is { } variable)
            RefuseVariable(variable, outputs);

        var own = FilesIn(outputs.Package, bundler, outputs);
        if (bundler.LooksAbove && own.Count == 0)
            RefuseOtherPlaces(bundler, outputs);
        return [.. own.SelectMany(file => FoldersIn(Text(file, outputs), file, bundler))];
    }

    private static string Text(WorkspacePath file, OutputList outputs) =>
        TextFile.TryRead(outputs.Checkout.Root.Absolute(file)) ?? "";

    private static List<WorkspacePath> FilesIn(WorkspacePath folder, Bundler bundler, OutputList outputs) =>
        [
            .. Extensions
                .Select(extension => folder.Child($"{bundler.Name}.config.{extension}"))
                .Where(outputs.Checkout.Sources.Listing.Contains),
        ];

    private static void RefuseOtherPlaces(Bundler bundler, OutputList outputs)
    {
        var above = outputs.Package.AndAbove().SelectMany(folder => FilesIn(folder, bundler, outputs)).ToList();
        if (above.Count > 0)
            throw new UnknownOutputsException($"{bundler.Name} may take its settings from {above[0]}");

        var manifest = outputs.Package.Child(PackageJson.FileName);
        if (ObjectKey().Matches(Text(manifest, outputs)).Any(match => match.Groups[1].Value == bundler.Name))
            throw new UnknownOutputsException($"{manifest} has settings for {bundler.Name}");
    }

    private static void RefuseVariable(string variable, OutputList outputs)
    {
        string[] files = [".env", ".env.local", ".env.production", ".env.production.local"];
        bool Sets(string file) =>
            Text(outputs.Package.Child(file), outputs).Contains(variable, StringComparison.Ordinal);
        if (Command.Inherited.ContainsKey(variable) || files.Any(Sets))
            throw new UnknownOutputsException($"{variable} is set, which moves them");
    }

    private static List<string> FoldersIn(string text, WorkspacePath file, Bundler bundler)
    {
        text = LineComment().Replace(text, "");
        foreach (Match import in Import().Matches(text))
        {
            var module = import.Groups["module"].Success ? import.Groups["module"].Value : "code";
            if (!HarmlessModules.Contains(module))
                throw new UnknownOutputsException($"{file} loads {module}, which may write anywhere");
        }

        var folders = new List<string>();
        foreach (Match setting in RiskySetting().Matches(text))
        {
            var key = setting.Groups["key"].Value;
            var literal = setting.Groups["literal"];
            if (key == bundler.FolderKey && literal.Success)
                folders.Add(literal.Value);
            else if (bundler.Name == "next" && key == "output" && literal.Value == "export")
                folders.Add(NextExport);
            else if (!IsHarmless(bundler, key, literal.Value))
                throw new UnknownOutputsException($"{file} sets {key}, which may move them");
        }

        return folders;
    }

    /// <summary>Vite's <c>output</c> holds Rollup's options, and those that matter have keys of their own.</summary>
    private static bool IsHarmless(Bundler bundler, string key, string literal) =>
        key == "output" && (bundler.Name == "vite" || literal is "standalone" or "static");

    [GeneratedRegex(@"^\s*//.*$", RegexOptions.Multiline)]
    private static partial Regex LineComment();

    [GeneratedRegex(
        """
            "([\w-]+)"\s*:\s*[{\[]
            """
    )]
    private static partial Regex ObjectKey();

    [GeneratedRegex(
        """\b(?:from|import)\s*["'](?<module>[^"']+)|\b(?:import|require)\s*\(\s*(?:["'](?<module>[^"']+))?"""
    )]
    private static partial Regex Import();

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
}
