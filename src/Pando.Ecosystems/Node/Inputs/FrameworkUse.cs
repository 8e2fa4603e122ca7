using System.Text.RegularExpressions;
using Pando.Config;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Inputs;

/// <summary>What the frameworks of one folder build into their output.</summary>
/// <param name="Frameworks">Those in use.</param>
/// <param name="Variables">Patterns of the environment variables that they read.</param>
/// <param name="EnvFiles">The <c>.env</c> files that they read, whether git ignores them or not.</param>
internal sealed partial record FrameworkUse(
    IReadOnlyList<WebFramework> Frameworks,
    string[] Variables,
    FileGroup EnvFiles
)
{
    /// <summary>It chooses among the <c>.env</c> files, and between a development and a production build.</summary>
    public const string ModeVariable = "NODE_ENV";

    public static readonly FrameworkUse None = new([], [], new([]));

    /// <summary>Samples for people to copy are named like the files of a mode.</summary>
    private static readonly string[] EnvFilePatterns = [".env.*", "!.env*.{example,sample,template}"];

    /// <summary>
    /// The tools whose config file can move the <c>.env</c> files, or change the prefix of variables.
    /// </summary>
    private static readonly string[] Configurable =
    [
        "vite",
        "vitest",
        "astro",
        "nuxt",
        "svelte",
        "next",
        "rsbuild",
        "wxt",
        "electron.vite",
        "app",
    ];

    public static FrameworkUse Find(Checkout checkout, WorkspacePath folder, IReadOnlyList<WebFramework> frameworks)
    {
        if (frameworks.Count == 0)
            return None;

        List<string> variables = [ModeVariable];
        foreach (var framework in frameworks)
            variables.AddRange([.. framework.Variables, .. framework.OtherVariables]);

        List<WorkspacePath> folders = [folder];
        foreach (var file in checkout.Sources.Listing.Under(folder))
        {
            if (!IsConfigFile(file.Below(folder)))
                continue;
            var config = TextFile.TryRead(checkout.Root.Absolute(file)) ?? "";
            variables.AddRange(PrefixesIn(config).Select(prefix => prefix + "*"));
            folders.AddRange(EnvFoldersIn(config, folder));
        }

        var envFolders = folders.Distinct().ToList();
        var envFiles = new FileGroup(
            envFolders.Select(envFolder => envFolder.Child(".env")),
            envFolders.ConvertAll(envFolder => GlobSet.Parse(envFolder, EnvFilePatterns))
        );
        return new(frameworks, [.. variables.Distinct()], envFiles);
    }

    /// <summary>The prefixes that a config file sets in place of its framework's own.</summary>
    internal static IEnumerable<string> PrefixesIn(string config) =>
        PrefixSetting().Matches(config).SelectMany(setting => QuotedIn(setting.Value));

    /// <summary>
    /// The other folders that a config file may take <c>.env</c> files from. It is a program, so one that loads
    /// them at all is taken to read those of each folder that it names there, and of every folder above it.
    /// </summary>
    internal static IEnumerable<WorkspacePath> EnvFoldersIn(string config, WorkspacePath folder)
    {
        foreach (Match setting in FolderSetting().Matches(config))
        {
            var named = QuotedIn(setting.Value).Where(path => path.Length > 0 && !path.AsSpan().ContainsAny("*$:"));
            var joined = folder;
            foreach (var path in named)
            {
                // The texts may be alternatives, or the parts of one path.
                joined = joined.Join(path);
                yield return joined;
                yield return folder.Join(path);
            }

            if (setting.Groups["root"].Success)
                continue;
            foreach (var above in folder.AndAbove())
                yield return above;
        }
    }

    private static bool IsConfigFile(ReadOnlySpan<char> path)
    {
        var end = path.IndexOf(".config.", StringComparison.Ordinal);
        return end > 0 && !path.Contains('/') && Configurable.Contains(path[..end].ToString());
    }

    private static IEnumerable<string> QuotedIn(string code) =>
        Quoted().Matches(code).Select(text => text.Groups["text"].Value);

    [GeneratedRegex("""\b(?:envPrefix|publicPrefix|prefixes)["']?\s*:\s*(?:\[[^\]]*\]|["'`][^"'`\n]*["'`])""")]
    private static partial Regex PrefixSetting();

    [GeneratedRegex(
        """
            \b(?: envDir\b | (?:loadEnv\w*|dotenv\.config)\s*\( | env\s*:\s*\{[^{}]*\bdir\b | (?<root>root\s*:) ) .*
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex FolderSetting();

    [GeneratedRegex("""(?<quote>["'`])(?<text>[^"'`\n]*)\k<quote>""")]
    private static partial Regex Quoted();
}
