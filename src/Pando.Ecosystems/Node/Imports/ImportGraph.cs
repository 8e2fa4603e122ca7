using System.Collections.Frozen;
using Pando.Ecosystems.Common;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Imports;

/// <summary>Follows the imports of JavaScript and TypeScript files.</summary>
internal sealed class ImportGraph
{
    private static readonly string[] Endings =
    [
        .. Wildcard.ExpandBraces(
            "{,.ts,.tsx,.d.ts,.mts,.cts,.js,.jsx,.mjs,.cjs,.json,/index.ts,/index.tsx,/index.d.ts,/index.js,/index.jsx,/package.json}"
        ),
    ];

    /// <summary>Node gives its own module for these, even where a package has the name.</summary>
    private static readonly FrozenSet<string> BuiltIn = (
        "assert buffer child_process cluster console constants crypto dgram dns domain events fs http http2 https inspector module net os path "
        + "process punycode querystring readline repl stream string_decoder sys timers tls tty url util v8 vm wasi worker_threads zlib"
    )
        .Split(' ')
        .ToFrozenSet();

    private readonly Checkout _checkout;
    private readonly IProjectFiles _workspace;
    private readonly ILookup<string, Project> _packages;
    private readonly PathAliases _aliases;
    private readonly Dictionary<Project, ProjectImports> _found;

    public ImportGraph(Checkout checkout, IProjectFiles workspace)
    {
        _checkout = checkout;
        using var measured = checkout.Timeline.Measure("follow imports");
        using var scan = new SourceScanCache(checkout, "js-imports", text => new ImportScanner(text).Scan());
        using var components = new SourceScanCache(checkout, "component-imports", ImportScanner.ScanComponent);
        _workspace = workspace;
        _packages = workspace
            .Projects.Where(project => project.Kind == "node")
            .ToLookup(project => project.Discovered.Name);
        _aliases = new(checkout, name => _packages[name].FirstOrDefault()?.Folder);
        var scanned = workspace.Projects.Where(project => project.Kind is "node" or ProjectKinds.Custom).ToList();
        _found = scanned
            .Zip(
                Threads.Map(
                    scanned,
                    project =>
                        Follow(project, file => (ImportScanner.IsComponent(file.Name) ? components : scan).Of(file)),
                    itemsPerThread: 4
                )
            )
            .ToDictionary();
    }

    /// <summary>The imports of each project that may have such files of its own.</summary>
    public IReadOnlyDictionary<Project, ProjectImports> ByProject => _found;

    /// <summary>The files that an import may mean. TypeScript's sources import each other by the names that they will have.</summary>
    private static IEnumerable<WorkspacePath> Spellings(WorkspacePath path) =>
        Endings
            .Select(ending => new WorkspacePath((path.Value + ending).TrimStart('/')))
            .Concat(
                Path.GetExtension(path.Name) is ".js" or ".jsx" or ".mjs" or ".cjs"
                    ? Endings[1..6].Select(ending => new WorkspacePath(Path.ChangeExtension(path.Value, null) + ending))
                    : []
            );

    private WorkspacePath? Existing(WorkspacePath path) =>
        Spellings(path)
            .Where(file =>
                file.IsOutside ? File.Exists(_checkout.Root.Absolute(file)) : _checkout.Sources.Listing.Contains(file)
            )
            .Select(WorkspacePath? (file) => file)
            .FirstOrDefault();

    private ProjectImports Follow(Project project, Func<WorkspacePath, SourceMatch[]> scan)
    {
        var found = new ProjectImports([], [], []);
        var sources = _workspace.SourcesOf(project).FindAll(file => ImportScanner.IsSource(file.Name));
        for (var i = 0; i < sources.Count; i++)
        {
            var (file, aliases) = (sources[i], _aliases.In(sources[i].Parent));
            found.Files.UnionWith(aliases.Files);
            foreach (var (specifier, line) in scan(file))
            {
                var meant =
                    specifier.StartsWith('#') && project.Manifest is { } manifest
                        ? _aliases.PackagesBehind(manifest, specifier).Prepend(specifier)
                        : [specifier];
                var targets = meant.SelectMany(one =>
                    Resolve(project, file, one.Split('?')[0], aliases, found, sources)
                );
                found.Imports.AddRange(targets.Select(target => new Import(file, line, specifier, target)));
            }
        }

        return found;
    }

    private List<Project> Resolve(
        Project project,
        WorkspacePath file,
        string specifier,
        Aliases aliases,
        ProjectImports found,
        List<WorkspacePath> sources
    )
    {
        var isRelative = specifier.Split('/')[0] is "." or "..";
        List<WorkspacePath> paths = isRelative
            ? [_checkout.Root.Resolve(file.Parent, specifier)]
            : [.. aliases.Expand(specifier)];
        var existing = paths.Select(Existing).FirstOrDefault(path => path is not null);

        // An import of what has not been built yet still belongs to the project that will build it.
        var meant =
            existing is { } there ? [there]
            : isRelative ? paths
            : paths.FindAll(path => !path.Value.EndsWith(specifier, StringComparison.Ordinal));
        var owners = meant
            .Where(path => !path.Value.Contains("node_modules", StringComparison.Ordinal))
            .SelectMany(_workspace.OwnersOf)
            .Distinct()
            .ToList();

        // The file, or the package that would have built it, may have just been deleted.
        if (existing is null && !owners.Contains(project))
        {
            found.Files.UnionWith(
                meant.SelectMany(path =>
                    Spellings(path)
                        .Concat(
                            path.AndAbove()
                                .TakeWhile(folder => !folder.Holds(file))
                                .Select(folder => folder.Child("package.json"))
                        )
                )
            );
        }
        if (existing is { } loose && owners.Count == 0 && found.Files.Add(loose) && ImportScanner.IsSource(loose.Name))
            sources.Add(loose);
        if (existing is not null || isRelative || owners.Count > 0)
            return owners.Contains(project) ? [] : owners;

        var name = PathAliases.Split(specifier).Package;
        if (BuiltIn.Contains(name) || name.AsSpan().ContainsAny(':', '#'))
            return [];
        found.Packages.Add(name);
        var candidates = _packages[name].Where(other => other != project).ToList();

        // A package that the manifest takes from a registry is not the workspace's, whatever its name.
        return candidates.Count == 0 || project.Discovered.Packages.Any(package => package.Name == name) ? []
            : candidates.FindAll(other => project.Discovered.References.Contains(other.Manifest!.Value))
                is [_, ..] declared
                ? declared
            : candidates;
    }
}
