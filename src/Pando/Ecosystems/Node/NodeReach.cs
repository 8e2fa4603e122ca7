using System.Collections.Concurrent;
using System.Text.Json;
using Pando.Ecosystems.Node.Lockfiles;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;
using Pando.Tasks;

namespace Pando.Ecosystems.Node;

/// <summary>Works out which files outside its folder a package's scripts may read.</summary>
internal sealed class NodeReach(Checkout checkout)
{
    /// <summary>Files that tools look for in every folder above the one that they run in.</summary>
    private static readonly string[] Inherited =
    [
        .. Wildcard.ExpandBraces("{.npmrc,.yarnrc,.yarnrc.yml,.pnpmfile.cjs,bunfig.toml,.nvmrc,.node-version,.browserslistrc,.swcrc,biome.json,biome.jsonc}"),
        .. Wildcard.ExpandBraces("{.eslintrc,.prettierrc,.babelrc,.stylelintrc,.mocharc}{,.json,.js,.cjs,.yml,.yaml}"),
        .. Wildcard.ExpandBraces("{eslint,prettier,babel,postcss,stylelint,vitest}.config.{js,cjs,mjs,ts,mts,json}"),
    ];

    private readonly ConcurrentDictionary<(WorkspacePath, bool), FileGroup> _above = new();

    /// <param name="package">The package.</param>
    /// <param name="linked">The names of its dependencies that are projects.</param>
    public Reach Of(NodePackage package, IReadOnlyCollection<string> linked)
    {
        var (manifest, installation) = (package.Manifest, package.Installation);
        var slices = new List<FileSlice>();
        if (installation.Lockfile is { } lockfile)
            slices.Add(new LockedPackages(lockfile, package));
        if (installation.Manager == "pnpm")
            slices.Add(new PnpmSettings(package));
        if (installation.Folder != manifest.Folder)
            slices.Add(new RootManifest(installation));

        var files = new List<WorkspacePath> { manifest.Path };
        var named = manifest.Scripts.Values.SelectMany(PathsIn)
            .Concat(manifest.Dependencies.Where(pair => !linked.Contains(pair.Key)).Select(pair => DependencyRequest.Parse(pair.Key, pair.Value).Path).OfType<string>())
            .Select(path => checkout.Root.Resolve(manifest.Folder, path))
            .Where(path => !path.Holds(manifest.Folder) && !path.Value.Contains("node_modules", StringComparison.Ordinal))
            .SelectMany(path => Glob.Parse(WorkspacePath.Root, path.Value));
        var globs = new GlobSet([.. named], []);
        AddTypeScript(manifest.Folder, files);

        var readsEditorConfig = new[] { manifest, installation.Manifest }.Any(one => one is not null && (one.Dependencies.ContainsKey("prettier") || one.Dependencies.ContainsKey("@biomejs/biome")));
        var above = manifest.Folder.IsRoot ? [] : manifest.Folder.Parent.AndAbove().Select(folder => _above.GetOrAdd((folder, readsEditorConfig), Above));
        return new([new(files, globs.IsEmpty ? [] : [globs]), .. above, .. installation.Lockfile is null ? [_above.GetOrAdd((installation.Folder.Child("*"), false), _ => Unlocked(installation))] : Array.Empty<FileGroup>()], slices);
    }

    /// <summary>With no lockfile, it matters if one is deleted.</summary>
    private static FileGroup Unlocked(Installation installation) => new(Installation.LockfileNames.Select(name => installation.Folder.Child(name)));

    private static FileGroup Above((WorkspacePath Folder, bool ReadsEditorConfig) at) =>
        new(Inherited.Concat(at.ReadsEditorConfig ? [".editorconfig"] : []).Select(name => at.Folder.Child(name)));

    /// <summary>The paths that leave the package's folder, other than those that the script plainly writes to.</summary>
    private static IEnumerable<string> PathsIn(string script) => !script.Contains("..", StringComparison.Ordinal) ? [] : Shell.Commands(script)
        .Where(words => words[0] is not ("mkdir" or "rm" or "rimraf" or "touch" or "tee"))
        .SelectMany(words => words.Select(word => word.Split('=', 2)).SelectMany(parts => parts).ToList() is var all
            ? all.Where((word, i) => word is ['.', '.', '/' or '\\', ..] && !word.Contains('$') && !IsDestination(all, i))
            : []);

    private static bool IsDestination(List<string> words, int index) => index > 0
        && (words[index - 1] is ">" or "-o" or "-d" || words[index - 1].StartsWith("--out", StringComparison.Ordinal) || (words[0] is "cp" or "mv" && index == words.Count - 1));

    /// <summary>Adds the files that the package's TypeScript configurations extend.</summary>
    private void AddTypeScript(WorkspacePath folder, List<WorkspacePath> files)
    {
        var own = new List<WorkspacePath>();
        foreach (var file in checkout.Sources.Listing.Under(folder))
        {
            if (file.Below(folder) is ['t' or 'j', 's', 'c', 'o', 'n', 'f', 'i', 'g', .., 'j', 's', 'o', 'n'] name && !name.Contains('/'))
                own.Add(file);
        }

        files.AddRange(Graphs.Reachable(own, Extended).Except(own));
    }

    private List<WorkspacePath> Extended(WorkspacePath config)
    {
        try
        {
            using var json = TextFile.ParseJson(Disk.TryRead(checkout.Root.Absolute(config)) ?? "{}"u8.ToArray());
            return [.. json.RootElement.Get("extends").Texts.Where(path => path.StartsWith('.'))
                .Select(path => checkout.Root.Resolve(config.Parent, path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) ? path : path + ".json"))];
        }
        catch (JsonException)
        {
            // The compiler will say what is wrong with it.
            return [];
        }
    }
}
