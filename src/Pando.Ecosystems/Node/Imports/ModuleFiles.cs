using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Imports;

/// <summary>Finds the file behind an imported path, which may lack its extension or name a folder.</summary>
internal static class ModuleFiles
{
    private static readonly string[] TypeScriptExtensions = [".ts", ".tsx", ".d.ts", ".mts", ".cts"];

    private static readonly string[] Suffixes =
    [
        "",
        .. TypeScriptExtensions,
        ".js",
        ".jsx",
        ".mjs",
        ".cjs",
        ".json",
        "/index.ts",
        "/index.tsx",
        "/index.d.ts",
        "/index.js",
        "/index.jsx",
        "/package.json",
    ];

    /// <summary>Lists the files that an imported path may mean, in the order in which they are tried.</summary>
    public static IEnumerable<WorkspacePath> ListCandidates(WorkspacePath path)
    {
        // The root's path is empty, so a suffix such as "/index.ts" would leave a leading slash.
        foreach (var suffix in Suffixes)
            yield return new WorkspacePath((path.Value + suffix).TrimStart('/'));

        // TypeScript sources import each other by the names that they will have once they are compiled.
        if (Path.GetExtension(path.Name) is ".js" or ".jsx" or ".mjs" or ".cjs")
        {
            var pathWithoutExtension = Path.ChangeExtension(path.Value, null);
            foreach (var extension in TypeScriptExtensions)
                yield return new WorkspacePath(pathWithoutExtension + extension);
        }
    }

    /// <summary>Finds the first file that exists, among the candidates of each path in turn.</summary>
    public static WorkspacePath? FindExisting(Checkout checkout, List<WorkspacePath> paths)
    {
        foreach (var file in paths.SelectMany(ListCandidates))
        {
            var exists = file.IsOutside
                ? File.Exists(checkout.Root.ToAbsolute(file))
                : checkout.Sources.Listing.Contains(file);
            if (exists)
                return file;
        }

        return null;
    }
}
