using System.Text.RegularExpressions;
using Pando.Config;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Inputs;

/// <summary>
/// The web frameworks that one folder uses, such as Vite or Next.js, with the environment variables and <c>.env</c>
/// files that they build into their output. Those must be inputs of the folder's tasks.
/// </summary>
/// <param name="Frameworks">The frameworks.</param>
/// <param name="Variables">Patterns of the environment variables that they read.</param>
/// <param name="EnvFiles">The <c>.env</c> files that they read, whether git ignores them or not.</param>
internal sealed partial record FrameworkUse(
    IReadOnlyList<WebFramework> Frameworks,
    string[] Variables,
    FileGroup EnvFiles
)
{
    /// <summary>
    /// The variable that chooses among the <c>.env</c> files, and between a development and a production build.
    /// </summary>
    public const string ModeVariable = "NODE_ENV";

    public static readonly FrameworkUse None = new([], [], new FileGroup([]));

    /// <summary>A file such as <c>.env.example</c> is only a sample for people to copy.</summary>
    private static readonly string[] EnvFilePatterns = [".env.*", "!.env*.{example,sample,template}"];

    /// <summary>
    /// The tools whose <c>name.config.*</c> file can move the <c>.env</c> files, or change the prefix of variables.
    /// </summary>
    private static readonly string[] ConfigurableTools =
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
        "app", // As in Expo's app.config.js.
    ];

    /// <summary>Combines the frameworks' defaults with what the config files in the folder add.</summary>
    public static FrameworkUse Find(Checkout checkout, WorkspacePath folder, IReadOnlyList<WebFramework> frameworks)
    {
        if (frameworks.Count == 0)
            return None;

        List<string> variables = [ModeVariable];
        foreach (var framework in frameworks)
            variables.AddRange([.. framework.Variables, .. framework.OtherVariables]);

        List<WorkspacePath> envFolders = [folder];
        foreach (var file in checkout.Sources.Listing.GetFilesUnder(folder))
        {
            if (!IsConfigFile(file.RelativeTo(folder)))
                continue;

            var configText = checkout.Root.ReadTextOrEmpty(file);
            variables.AddRange(FindVariablePrefixes(configText).Select(prefix => prefix + "*"));
            envFolders.AddRange(FindEnvFolders(configText, folder));
        }

        return new FrameworkUse(frameworks, [.. variables.Distinct()], CreateEnvFileGroup([.. envFolders.Distinct()]));
    }

    /// <summary>
    /// Finds the prefixes of variable names that the text of a config file sets. For example, <c>envPrefix: "APP_"</c>
    /// gives <c>APP_</c>.
    /// </summary>
    public static IEnumerable<string> FindVariablePrefixes(string configText) =>
        PrefixSetting().Matches(configText).SelectMany(setting => FindStringLiterals(setting.Value));

    /// <summary>
    /// Finds the other folders that a config file may take <c>.env</c> files from. The file is a program that pando
    /// does not run, so this errs towards too many. If a line loads such files, every path on that line counts, and so
    /// does every folder above the config's own.
    /// </summary>
    public static IEnumerable<WorkspacePath> FindEnvFolders(string configText, WorkspacePath folder)
    {
        foreach (Match setting in FolderSetting().Matches(configText))
        {
            // The literals on a line may be the parts of one path, or alternatives. Both readings count.
            var joinedPath = folder;
            foreach (var literal in FindStringLiterals(setting.Value).Where(IsPlainPath))
            {
                joinedPath = joinedPath.Join(literal);
                yield return joinedPath;
                yield return folder.Join(literal);
            }

            // "root:" moves the folder, but does not load any file itself.
            if (setting.Groups["root"].Success)
                continue;

            foreach (var ancestor in folder.SelfAndAncestors())
                yield return ancestor;
        }
    }

    private static FileGroup CreateEnvFileGroup(List<WorkspacePath> folders) =>
        new(
            folders.Select(folder => folder.Child(".env")),
            folders.ConvertAll(folder => GlobSet.Parse(folder, EnvFilePatterns))
        );

    private static bool IsConfigFile(ReadOnlySpan<char> relativePath)
    {
        var toolNameLength = relativePath.IndexOf(".config.", StringComparison.Ordinal);
        if (toolNameLength <= 0 || relativePath.Contains('/'))
            return false;
        return ConfigurableTools.Contains(relativePath[..toolNameLength].ToString());
    }

    /// <summary>Leaves out globs, templates and URLs.</summary>
    private static bool IsPlainPath(string literal) => literal.Length > 0 && !literal.AsSpan().ContainsAny("*$:");

    private static IEnumerable<string> FindStringLiterals(string code) =>
        StringLiteral().Matches(code).Select(literal => literal.Groups["text"].Value);

    /// <summary>Matches a setting such as <c>envPrefix: "APP_"</c> or <c>prefixes: ["APP_", "WEB_"]</c>.</summary>
    [GeneratedRegex("""\b(?:envPrefix|publicPrefix|prefixes)["']?\s*:\s*(?:\[[^\]]*\]|["'`][^"'`\n]*["'`])""")]
    private static partial Regex PrefixSetting();

    /// <summary>
    /// Matches from a setting or a call that may name a folder, to the end of its line. Examples are
    /// <c>envDir: "../env"</c>, <c>loadEnv(mode, "..")</c>, <c>env: { dir: ".." }</c> and <c>root: "src"</c>.
    /// </summary>
    [GeneratedRegex(
        """
            \b(?: envDir\b | (?:loadEnv\w*|dotenv\.config)\s*\( | env\s*:\s*\{[^{}]*\bdir\b | (?<root>root\s*:) ) .*
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex FolderSetting();

    [GeneratedRegex("""(?<quote>["'`])(?<text>[^"'`\n]*)\k<quote>""")]
    private static partial Regex StringLiteral();
}
