using System.Text.Json.Nodes;

namespace Pando.EndToEnd.Observation;

/// <summary>
/// Installs the pinned Node tools inside a workspace, with no registry. The package manager writes the lockfile, the
/// links between members and the programs in <c>.bin</c>.
/// </summary>
internal static class NodeToolInstaller
{
    private static readonly string[] Tools = ["esbuild", "eslint", "jest", "typescript", "vite", "vitest"];
    private static readonly string[] DependencyFields = ["dependencies", "optionalDependencies", "peerDependencies"];

    /// <summary>The entries of <c>devDependencies</c> for which pnpm writes its shims.</summary>
    public static string PnpmLinks =>
        string.Join(", ", Tools.Select(tool => $"\"{tool}\": \"link:vendor/node_modules/{tool}\""));

    public static void InstallWithNpm(Repo repo)
    {
        repo.Sh("npm install --offline --ignore-scripts --no-audit --no-fund");
        CopyTools(repo, ".");
        repo.Sh($"npm rebuild --offline --ignore-scripts {string.Join(' ', Tools)}");
    }

    public static void InstallWithPnpm(Repo repo)
    {
        CopyTools(repo, "vendor");
        repo.Sh("pnpm install --offline --ignore-scripts");
    }

    private static void CopyTools(Repo repo, string folder)
    {
        var source = Path.GetDirectoryName(Artifacts.Packages)!;
        var locked = JsonNode.Parse(File.ReadAllText(Path.Join(source, "package-lock.json")))!["packages"]!;
        var needed = new HashSet<string>();
        foreach (var tool in Tools)
            AddWithDependencies(locked, $"node_modules/{tool}", needed);

        // A nested package comes with the one that holds it, and those for other systems are not installed.
        var packages = needed.Where(path => !path.Contains("/node_modules/") && Path.Exists(Path.Join(source, path)));
        var target = Directory.CreateDirectory(repo.PathOf(folder)).FullName;
        repo.Sh($"cd '{source}'; cp -R --parents {string.Join(' ', packages)} '{target}'");
    }

    private static void AddWithDependencies(JsonNode locked, string path, HashSet<string> needed)
    {
        if (!needed.Add(path))
            return;

        var package = locked[path]!;
        var names = DependencyFields.SelectMany(field => package[field]?.AsObject() ?? []).Select(entry => entry.Key);
        foreach (var name in names.Where(name => package["peerDependenciesMeta"]?[name] is null || Uses(package, name)))
        {
            if (Resolve(locked, path, name) is { } dependency)
                AddWithDependencies(locked, dependency, needed);
        }
    }

    private static bool Uses(JsonNode package, string name) => package["dependencies"]?[name] is not null;

    private static string? Resolve(JsonNode locked, string from, string name)
    {
        for (var folder = from; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            var candidate = Path.Join(folder, "node_modules", name);
            if (locked[candidate] is not null)
                return candidate;
        }

        return null;
    }
}
