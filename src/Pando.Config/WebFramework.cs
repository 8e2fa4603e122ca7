namespace Pando.Config;

/// <summary>
/// A JavaScript tool that reads <c>.env</c> files, and builds some environment variables into its output, as Vite does
/// with <c>VITE_*</c>. Those are inputs of its tasks. The static members list the known tools, and detect which ones a
/// project uses.
/// </summary>
/// <param name="Packages">A dependency on any of these packages shows that the tool is in use.</param>
/// <param name="Programs">A command that names any of these programs shows the same.</param>
/// <param name="Variables">Patterns of the environment variables that it builds into its output.</param>
internal sealed record WebFramework(string[] Packages, string[] Programs, string[] Variables)
{
    private const string WordSeparators = " \t\r\n&|;()'\"`/\\@";

    private static readonly string[] ViteVariables = ["VITE_*"];

    /// <summary>Nitro detects the hosting service from these, and picks its output format to match.</summary>
    private static readonly string[] NitroHostVariables =
    [
        "AWS_APP_ID",
        "INPUT_AZURE_STATIC_WEB_APPS_API_TOKEN",
        "CLEAVR",
        "CF_PAGES",
        "FIREBASE_APP_HOSTING",
        "NETLIFY",
        "STORMKIT",
        "NOW_BUILDER",
        "ZEABUR",
        "RENDER",
    ];

    private static readonly string[] ReactScriptsVariables =
    [
        "PUBLIC_URL",
        "BUILD_PATH",
        "GENERATE_SOURCEMAP",
        "INLINE_RUNTIME_CHUNK",
        "IMAGE_INLINE_SIZE_LIMIT",
        "DISABLE_ESLINT_PLUGIN",
        "DISABLE_NEW_JSX_TRANSFORM",
        "TSC_COMPILE_ON_ERROR",
    ];

    /// <summary>The frameworks that turbo detects. Their order is turbo's, since it takes the first match.</summary>
    private static readonly WebFramework[] KnownToTurbo =
    [
        new(["astro"], ["astro"], ["PUBLIC_*"]),
        new(["blitz"], ["blitz"], ["NEXT_PUBLIC_*"]),
        new(["react-scripts", "react-dev-utils"], ["react-scripts", "craco", "react-app-rewired"], ["REACT_APP_*"])
        {
            OtherVariables = ReactScriptsVariables,
        },
        new(["expo"], ["expo"], ["EXPO_PUBLIC_*"]),
        new(["gatsby"], ["gatsby"], ["GATSBY_*"]),
        new(["next"], ["next"], ["NEXT_PUBLIC_*"]) { OtherVariables = ["NEXT_DEPLOYMENT_ID"] },
        new(["nitro", "nitropack", "nitro-nightly", "nitropack-nightly"], ["nitro"], ["NITRO_*", "SERVER_*"])
        {
            OtherVariables = NitroHostVariables,
        },
        new(["nuxt", "nuxt3", "nuxt-edge", "nuxt3-edge"], ["nuxt", "nuxi"], ["NITRO_*", "SERVER_*", "NUXT_*"])
        {
            OtherVariables = [.. NitroHostVariables, .. ViteVariables],
        },
        new(["@redwoodjs/core"], ["redwood"], ["REDWOOD_ENV_*"]),
        new(["@remix-run/dev"], ["remix"], ["REMIX_*"]) { OtherVariables = ViteVariables },
        new(["@sanity/cli"], [], ["SANITY_STUDIO_*"]),
        new(["solid-start"], ["solid-start"], ViteVariables),
        new(["@sveltejs/kit"], ["svelte-kit"], ["VITE_*", "PUBLIC_*"]),
        new(["vite"], ["vite"], ViteVariables),
        new(["@vue/cli-service"], ["vue-cli-service"], ["VUE_APP_*"]),
    ];

    private static readonly WebFramework[] All =
    [
        .. KnownToTurbo,
        CreateWithOneName(["vitest", "vitepress", "vite-node", "vinxi", "vike"], ViteVariables),
        new(["@react-router/dev"], ["react-router"], ViteVariables),
        new(["@solidjs/start", "@tanstack/react-start", "@builder.io/qwik", "rolldown-vite"], ["qwik"], ViteVariables),
        new(["@remix-run/react", "@remix-run/serve"], [], ["REMIX_*"]),
        new(["@rsbuild/core"], ["rsbuild"], ["PUBLIC_*"]),
        new(["@ngx-env/builder"], [], ["NG_APP_*"]),
        new(["umi", "@umijs/max"], ["umi"], ["UMI_*"]),
        CreateWithOneName(["sanity"], ["SANITY_STUDIO_*"]),
        CreateWithOneName(["storybook"], ["STORYBOOK_*"]),
        CreateWithOneName(["electron-vite"], ["VITE_*", "MAIN_VITE_*", "PRELOAD_VITE_*", "RENDERER_VITE_*"]),
        CreateWithOneName(["wxt"], ["WXT_*", "VITE_*"]),
        CreateWithOneName(["plasmo"], ["PLASMO_PUBLIC_*"]),
        CreateWithOneName(["parcel", "dotenv", "dotenv-flow", "env-cmd"], []),
        new(["dotenv-cli", "dotenv-webpack", "@dotenvx/dotenvx", "@next/env", "react-native-dotenv"], ["dotenvx"], []),
    ];

    private static readonly Dictionary<string, WebFramework> ByPackage = BuildIndex(framework => framework.Packages);
    private static readonly Dictionary<string, WebFramework> ByProgram = BuildIndex(framework => framework.Programs);

    /// <summary>More environment variables that change its output, which turbo does not infer.</summary>
    public string[] OtherVariables { get; init; } = [];

    /// <summary>Adds the frameworks that these dependencies show to be in use, unless they are there already.</summary>
    public static void AddFromPackages(IEnumerable<string> packages, ICollection<WebFramework> found)
    {
        foreach (var package in packages)
        {
            if (ByPackage.TryGetValue(package, out var framework) && !found.Contains(framework))
                found.Add(framework);
        }
    }

    /// <summary>
    /// Adds the frameworks whose program is any word of the command, since it may follow <c>npx</c> or a wrapper.
    /// </summary>
    public static void AddFromCommand(string command, ICollection<WebFramework> found)
    {
        var programs = ByProgram.GetAlternateLookup<ReadOnlySpan<char>>();
        foreach (var wordRange in command.AsSpan().SplitAny(WordSeparators))
        {
            if (programs.TryGetValue(command.AsSpan(wordRange), out var framework) && !found.Contains(framework))
                found.Add(framework);
        }
    }

    /// <summary>
    /// The patterns that Turborepo adds to the <c>env</c> of a package with these dependencies. They are those of the
    /// first framework that it detects.
    /// </summary>
    public static string[] InferTurboVariables(IEnumerable<string> packages)
    {
        var used = new List<WebFramework>();
        AddFromPackages(packages, used);
        if (used.Count == 0)
            return [];

        return Array.Find(KnownToTurbo, used.Contains)?.Variables ?? [];
    }

    /// <summary>For tools whose package and program have the same name.</summary>
    private static WebFramework CreateWithOneName(string[] names, string[] variables) => new(names, names, variables);

    private static Dictionary<string, WebFramework> BuildIndex(Func<WebFramework, string[]> getNames)
    {
        var index = new Dictionary<string, WebFramework>();
        foreach (var framework in All)
        {
            foreach (var name in getNames(framework))
                index.Add(name, framework);
        }

        return index;
    }
}
