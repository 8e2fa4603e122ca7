using Pando.Model.Projects;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Ecosystems.Node;

/// <summary>
/// Where Node's tools keep what only saves them time. A cache that is missing here is stored and restored like any
/// other output, which is slower but right.
/// </summary>
internal static class NodeCaches
{
    public static readonly CacheFolder[] Folders =
    [
        new(".npm", "npm_config_cache"),
        new(".npm", "NPM_CONFIG_CACHE"),
        new(".local/share", "XDG_DATA_HOME", "pnpm/store"),
        new(".pnpm-store", "npm_config_store_dir"),
        new(".yarn/berry", "YARN_GLOBAL_FOLDER"),
        new(".cache/yarn", "YARN_CACHE_FOLDER"),
        new(".bun", "BUN_INSTALL", "install/cache"),
        new(".cache/node", "NODE_COMPILE_CACHE"),
        new(".config", "XDG_CONFIG_HOME", "configstore"),
        new(".config", "XDG_CONFIG_HOME", "nextjs-nodejs"),
        new(".config", "XDG_CONFIG_HOME", "astro"),
    ];

    /// <summary>Each package manager notes what it has installed, and when, in one of these.</summary>
    private static readonly string[] InstallRecords =
    [
        ".package-lock.json",
        ".modules.yaml",
        ".yarn-state.yml",
        ".yarn-integrity",
    ];

    private static readonly string[] ToolsInSharedCache =
    [
        "ava",
        "babel-loader",
        "default-development",
        "default-production",
        "eslint-webpack-plugin",
        "jiti",
        "nyc",
        "prettier",
        "storybook",
        "unbuild",
        "vue-loader",
        "webpack",
    ];

    public static readonly CacheNames Names = new([
        ".eslintcache",
        ".stylelintcache",
        ".next/cache",
        ".angular/cache",
        ".parcel-cache",
        ".yarn/install-state.gz",
        "node_modules/.vite",
        "node_modules/.vite-temp",
        "node_modules/.vitest",
        "node_modules/vitest/dist/tsconfig.tmp.tsbuildinfo",
        "node_modules/.pnpm-workspace-state.json",
        "node_modules/.pnpm-workspace-state-v1.json",
        .. InstallRecords.Select(name => $"node_modules/{name}"),
        .. ToolsInSharedCache.Select(name => $"node_modules/.cache/{name}"),
    ]);

    public static bool IsInstalled(WorkspacePath path) =>
        FileListing.IsPackagesFolder(path.Name) || FileListing.IsInInstalledPackage(path);

    public static bool IsInstallRecord(WorkspacePath path) =>
        FileListing.IsPackagesFolder(path.Parent.Name) && InstallRecords.Contains(path.Name.ToString());
}
