namespace Pando.Config.Turbo;

/// <summary>The variables that turbo lets through, or puts in a key, without being told.</summary>
internal static class TurboVariables
{
    public static readonly string[] AlwaysVisible = ("HOME USER TZ LANG LC_* SHELL PWD PATH CI TERM TERM_PROGRAM COLORTERM NO_COLOR FORCE_COLOR DISPLAY TMP TEMP TMPDIR XDG_* XAUTHORITY "
        + "DBUS_SESSION_BUS_ADDRESS NODE_OPTIONS COREPACK_* PNPM_HOME NPM_CONFIG_* npm_config_* LD_LIBRARY_PATH DYLD_* LIBPATH NIX_* VSCODE_* ELECTRON_RUN_AS_NODE JB_* DOCKER_* BUILDKIT_* "
        + "COMPOSE_* TURBO_* PANDO_* VERCEL VERCEL_* NEXT_* GITHUB_* RUNNER_* APPDATA LOCALAPPDATA PROGRAMDATA PROGRAMFILES SYSTEMROOT SYSTEMDRIVE WINDIR COMSPEC PATHEXT "
        + "USERPROFILE HOMEDRIVE HOMEPATH").Split(' ');

    /// <summary>The packages that tell a framework, and the prefixes that it builds into its output. The first that fits decides.</summary>
    private static readonly (string Packages, string Prefixes)[] Frameworks =
    [
        ("astro", "PUBLIC_"), ("blitz", "NEXT_PUBLIC_"), ("react-scripts", "REACT_APP_"), ("expo", "EXPO_PUBLIC_"), ("gatsby", "GATSBY_"), ("next", "NEXT_PUBLIC_"),
        ("nitro", "NITRO_ SERVER_"), ("nitropack", "NITRO_ SERVER_"), ("nuxt", "NITRO_ SERVER_ NUXT_"), ("@redwoodjs/core", "REDWOOD_ENV_"), ("@remix-run/dev", "REMIX_"),
        ("@sanity/cli", "SANITY_STUDIO_"), ("solid-js solid-start", "VITE_"), ("@sveltejs/kit", "VITE_ PUBLIC_"), ("vite", "VITE_"), ("@vue/cli-service", "VUE_APP_"),
    ];

    public static string[] OfFramework(IEnumerable<string> packages) => packages.ToHashSet() is { Count: > 0 } used
        ? [.. Frameworks.Where(framework => used.IsSupersetOf(framework.Packages.Split(' '))).Take(1).SelectMany(framework => framework.Prefixes.Split(' ')).Select(prefix => prefix + "*")]
        : [];
}
