using Pando.Model.Configuration;
using Pando.Platform.Files;

namespace Pando.Config.Turbo;

/// <summary>
/// The environment variables that one task of a <c>turbo.json</c> may see, and those that enter its key.
/// </summary>
/// <param name="task">The task, with all that it inherits.</param>
/// <param name="globals">What the root file says to every task.</param>
/// <param name="inferred">The patterns that turbo infers from the package's framework.</param>
internal sealed class TurboEnvironment(ConfigNode task, TurboGlobals globals, string[] inferred)
{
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

    private bool IsStrict =>
        (task["envMode"]?.Text ?? globals.EnvMode) switch
        {
            "strict" => true,
            "loose" => false,
            _ => !globals.IsVersion1 || globals.PassThroughEnv is not null || PassThroughEnv is not null,
        };

    public List<string> FindHashed()
    {
        IEnumerable<string> patterns =
        [
            .. LimitExclusions(globals.Env, Env),
            .. LimitExclusions(Env, globals.Env),
            .. inferred,
            .. TurboPatterns.VariablesAmong(task["dependsOn"]?.Texts ?? []),
            .. globals.EnvAmongInputs,
        ];
        return [.. patterns.Select(Unescape).Distinct()];
    }

    /// <summary>Those that it sees. Null if it sees them all.</summary>
    public List<string>? FindVisible()
    {
        if (!IsStrict)
            return null;

        string[] passed = [.. globals.PassThroughEnv ?? [], .. PassThroughEnv ?? []];
        List<string> visible = [.. AlwaysVisible, .. passed.Select(Unescape)];

        // They stay visible where a later layer replaces envInputs. An exclusion among them must hide nothing else.
        var hashed = FindHashed();
        if (!hashed.Exists(pattern => pattern.StartsWith('!')))
            visible.AddRange(hashed);
        return visible;
    }

    /// <summary>
    /// An exclusion applies only to the list that it is in, and pando joins the two lists. So one that would hide
    /// what the other list asks for is dropped, which can only cost a hit.
    /// </summary>
    private static IEnumerable<string> LimitExclusions(string[] list, string[] other) =>
        list.Where(pattern => !pattern.StartsWith('!') || other.Contains(pattern) || !Overlaps(pattern[1..], other));

    private static bool Overlaps(string pattern, string[] list) =>
        list.Any(other =>
            !other.StartsWith('!')
            && (
                Wildcard.Matches(other, pattern, Wildcards.Simple) || Wildcard.Matches(pattern, other, Wildcards.Simple)
            )
        );

    /// <summary>An escaped * or ! stands for itself, which ? matches too.</summary>
    private static string Unescape(string pattern) => pattern.Replace("\\*", "?").Replace("\\!", "?");
}
