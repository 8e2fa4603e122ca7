using Pando.Model.Configuration;
using Pando.Platform.Files;

namespace Pando.Config.Turbo;

/// <summary>
/// Works out which environment variables one task of a <c>turbo.json</c> may see, and which enter its cache key. In
/// turbo, those in <c>env</c> are both visible and hashed, and those in <c>passThroughEnv</c> are only visible. Strict
/// mode hides the rest. A pattern may hold <c>*</c>, and a leading <c>!</c> excludes.
/// </summary>
/// <param name="task">The task, with all that it inherits.</param>
/// <param name="globals">The root file's settings for all tasks.</param>
/// <param name="frameworkVariables">The patterns that turbo infers from the package's framework.</param>
internal sealed class TurboEnvironment(ConfigNode task, TurboGlobals globals, string[] frameworkVariables)
{
    /// <summary>A task sees these even in strict mode.</summary>
    private static readonly string[] AlwaysVisible =
    [
        "HOME",
        "USER",
        "TZ",
        "LANG",
        "LC_*",
        "SHELL",
        "PWD",
        "PATH",
        "CI",
        "TERM",
        "TERM_PROGRAM",
        "COLORTERM",
        "NO_COLOR",
        "FORCE_COLOR",
        "DISPLAY",
        "TMP",
        "TEMP",
        "TMPDIR",
        "XDG_*",
        "XAUTHORITY",
        "DBUS_SESSION_BUS_ADDRESS",
        "NODE_OPTIONS",
        "COREPACK_*",
        "PNPM_HOME",
        "NPM_CONFIG_*",
        "npm_config_*",
        "pnpm_config_verify_deps_before_run",
        "LD_LIBRARY_PATH",
        "LD_PRELOAD",
        "DYLD_*",
        "LIBPATH",
        "NIX_*",
        "__NIXOS_*",
        "VSCODE_*",
        "ELECTRON_RUN_AS_NODE",
        "JB_*",
        "_JETBRAINS_*",
        "DOCKER_*",
        "BUILDKIT_*",
        "COMPOSE_*",
        "TURBO_*",
        "PANDO_*",
        "VERCEL",
        "VERCEL_*",
        "NEXT_*",
        "GITHUB_*",
        "RUNNER_*",
        "APPDATA",
        "LOCALAPPDATA",
        "PROGRAMDATA",
        "PROGRAMFILES",
        "PROGRAMFILES(X86)",
        "SYSTEMROOT",
        "SYSTEMDRIVE",
        "WINDIR",
        "COMSPEC",
        "PATHEXT",
        "USERPROFILE",
        "HOMEDRIVE",
        "HOMEPATH",
    ];

    private string[] Env => task["env"]?.Texts ?? [];

    private string[]? PassThroughEnv => (task["passThroughEnv"] ?? task["experimentalPassThroughEnv"])?.Texts;

    /// <summary>
    /// Whether the task sees only listed variables. That is the default in version 2. In version 1, it is the default
    /// once a list of variables to pass through is set.
    /// </summary>
    private bool IsStrict =>
        (task["envMode"]?.Text ?? globals.EnvMode) switch
        {
            "strict" => true,
            "loose" => false,
            _ => !globals.IsVersion1 || globals.PassThroughEnv is not null || PassThroughEnv is not null,
        };

    /// <summary>Gives the patterns of the variables that enter the task's key.</summary>
    public List<string> FindHashed()
    {
        IEnumerable<string> patterns =
        [
            .. DropConflictingExclusions(globals.Env, Env),
            .. DropConflictingExclusions(Env, globals.Env),
            .. frameworkVariables,
            .. TurboPatterns.ExtractVariables(task["dependsOn"]?.Texts ?? []),
            .. globals.EnvAmongInputs,
        ];
        return [.. patterns.Select(Unescape).Distinct()];
    }

    /// <summary>Gives the patterns of the variables that the task sees. Null if it sees them all.</summary>
    public List<string>? FindVisible()
    {
        if (!IsStrict)
            return null;

        string[] passedThrough = [.. globals.PassThroughEnv ?? [], .. PassThroughEnv ?? []];
        List<string> visible = [.. AlwaysVisible, .. passedThrough.Select(Unescape)];

        // Hashed variables are visible anyway. Listing them here keeps them visible if pando's own config replaces the
        // task's envInputs. But if any hashed pattern is an exclusion, none is listed, since it would hide other
        // variables of this list too.
        var hashed = FindHashed();
        if (!hashed.Exists(IsExclusion))
            visible.AddRange(hashed);

        return visible;
    }

    /// <summary>
    /// In turbo an exclusion applies only to the list that it is in, but pando joins the global list and the task's. So
    /// this drops an exclusion that would hide what the other list asks for. At worst, that costs a cache hit.
    /// </summary>
    private static IEnumerable<string> DropConflictingExclusions(string[] list, string[] otherList) =>
        list.Where(pattern => !IsConflictingExclusion(pattern, otherList));

    private static bool IsConflictingExclusion(string pattern, string[] otherList)
    {
        if (!IsExclusion(pattern) || otherList.Contains(pattern))
            return false;

        var excluded = pattern[1..];
        return otherList.Any(other => !IsExclusion(other) && Overlap(other, excluded));
    }

    private static bool IsExclusion(string pattern) => pattern.StartsWith('!');

    private static bool Overlap(string first, string second) =>
        Wildcard.Matches(first, second, WildcardSyntax.Simple)
        || Wildcard.Matches(second, first, WildcardSyntax.Simple);

    /// <summary>
    /// In turbo's patterns, <c>\*</c> and <c>\!</c> stand for those characters. pando's patterns have no escapes, so
    /// each becomes <c>?</c>, which matches any one character.
    /// </summary>
    private static string Unescape(string pattern) => pattern.Replace("\\*", "?").Replace("\\!", "?");
}
