using System.Collections.Concurrent;
using Pando.Ecosystems.Node.Lockfiles;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Inputs;

/// <summary>Works out which files outside its folder a package's scripts may read.</summary>
/// <param name="checkout">The files.</param>
/// <param name="all">Each package, by its folder.</param>
/// <param name="outsiders">The names of the packages that no list of members takes in.</param>
internal sealed class NodeInputs(
    Checkout checkout,
    IReadOnlyDictionary<WorkspacePath, NodePackage> all,
    IReadOnlySet<string?> outsiders
)
{
    /// <summary>Files that tools look for in every folder above the one that they run in.</summary>
    private static readonly string[] Inherited =
    [
        .. Wildcard.ExpandBraces(
            "{.npmrc,.yarnrc,.yarnrc.yml,.pnpmfile.cjs,bunfig.toml,.nvmrc,.node-version,.browserslistrc,.swcrc,biome.json,biome.jsonc}"
        ),
        .. Wildcard.ExpandBraces("{.eslintrc,.prettierrc,.babelrc,.stylelintrc,.mocharc}{,.json,.js,.cjs,.yml,.yaml}"),
        .. Wildcard.ExpandBraces(
            "{.eslintignore,.prettierrc.{mjs,ts,mts,cts,json5,toml},prettier.config.cts,eslint.config.cts}"
        ),
        .. Wildcard.ExpandBraces("{eslint,prettier,babel,postcss,stylelint,vitest}.config.{js,cjs,mjs,ts,mts,json}"),
    ];

    private static readonly char[] WordEnds = [.. " \t\n&|;()'\"`/="];

    private readonly ConcurrentDictionary<NodePackage, Tools> _tools = new();
    private readonly ConcurrentDictionary<(WorkspacePath, bool), FileGroup> _above = new();
    private readonly ConcurrentDictionary<Installation, Common> _installed = new();

    public ExternalInputs Of(NodePackage package)
    {
        var (manifest, installation) = (package.Manifest, package.Installation);
        var (slices, shared) = (new List<FileSlice>(), _installed.GetOrAdd(installation, Installed));

        // A root may depend on all its members. Among those, only settings and the programs that a script names are tools to the others.
        List<Tools> tools = !shared.Tools.Packages.Contains(package)
            ? [shared.Tools]
            :
            [
                .. shared
                    .Settings.Concat(
                        manifest
                            .Scripts.Values.SelectMany(script => script.Split(WordEnds))
                            .SelectMany(word => shared.Programs[word])
                    )
                    .Select(tool => _tools.GetOrAdd(tool, _ => Closure(tool)))
                    .Distinct()
                    .Where(closure => !closure.Packages.Contains(package)),
            ];
        if (installation.Lockfile is { } lockfile)
            slices.Add(new LockfileSlice(lockfile, package, tools.SelectMany(some => some.Packages)));
        if (installation.Manager == "pnpm")
            slices.Add(new PnpmSettings(package));
        if (installation.Folder != manifest.Folder)
            slices.Add(new RootManifest(package));
        if (package.IsMember && !package.IsGroup && installation.Rush is { } rush)
            slices.AddRange(rush.SlicesOf(package));

        List<WorkspacePath> files = [manifest.Path];
        if (package.OwnLockfile is { } ownLockfile)
            files.Add(ownLockfile);

        // The list decides whether such a dependency is an edge.
        if (installation.MemberList is { } list && manifest.Dependencies.Keys.Any(outsiders.Contains))
            files.Add(list);

        List<FileGroup> groups =
        [
            new(files),
            new ConfigPaths(checkout, package).Group,
            shared.Files,
            .. tools.Select(some => some.Sources),
        ];
        groups.Add(package.FindFrameworks(checkout).EnvFiles);
        if (package.IsMember && installation.Rush?.SettingsFilesOf(manifest.Folder) is { } rushSettings)
            groups.Add(rushSettings);
        groups.AddRange(
            package
                .Links.Values.Where(linked => linked.IsGroup)
                .Select(group =>
                    Sources(
                        [group.Manifest.Folder],
                        all.Values.Where(member => member != group && member.Installation == group.Installation)
                            .Select(member => member.Manifest.Folder)
                    )
                )
        );

        var readsEditorConfig = ReadsEditorConfig(manifest) || ReadsEditorConfig(installation.Manifest);
        foreach (
            var folder in manifest.Folder.IsRoot
                ? []
                : manifest.Folder.Parent.AndAbove().Append(installation.Folder).Distinct()
        )
        {
            groups.Add(_above.GetOrAdd((folder, readsEditorConfig), Above));
        }
        groups.RemoveAll(group => group.IsEmpty);
        return new(groups, slices);
    }

    private static bool ReadsEditorConfig(PackageJson? manifest) =>
        manifest is not null
        && (manifest.Dependencies.ContainsKey("prettier") || manifest.Dependencies.ContainsKey("@biomejs/biome"));

    private static FileGroup Above((WorkspacePath Folder, bool ReadsEditorConfig) at) =>
        new(Inherited.Concat(at.ReadsEditorConfig ? [".editorconfig"] : []).Select(name => at.Folder.Child(name)))
        {
            IsShared = true,
        };

    private static FileGroup Sources(
        IEnumerable<WorkspacePath> folders,
        IEnumerable<WorkspacePath> apart,
        bool isShared = false
    ) =>
        new([], folders.Any() ? [new([.. folders.Select(Glob.Literal)], [.. apart.Select(Glob.Literal)])] : [])
        {
            SourcesOnly = true,
            IsShared = isShared,
        };

    private static Tools Closure(params IEnumerable<NodePackage> starts)
    {
        var packages = Graphs
            .Reachable(starts, package => package.IsGroup ? [] : package.Links.Values)
            .FindAll(package => !package.IsGroup);
        return new(packages, Sources(packages.Select(package => package.Manifest.Folder), [], isShared: true));
    }

    /// <summary>What shapes every package of an installation: its patches, and the members that the root itself uses, as it uses tools.</summary>
    private Common Installed(Installation installation)
    {
        var root = all.GetValueOrDefault(installation.Folder);
        List<NodePackage> direct = root is { IsGroup: true } ? [.. root.Links.Values] : [];
        var programs = direct
            .SelectMany(tool => tool.Manifest.Programs.Select(program => (program.Name, tool)))
            .ToLookup(pair => pair.Name, pair => pair.tool);
        GlobSet[] patches =
            installation.Manifest?.Dependencies.ContainsKey("patch-package") == true
                ? [GlobSet.Parse(installation.Folder, ["patches"])]
                : [];

        // With no lockfile, it matters if one has been deleted.
        var lockfiles = installation.Lockfile is null
            ? Installation.LockfileNames.Select(name => installation.Folder.Child(name))
            : [];
        return new(
            new(lockfiles, patches) { IsShared = true },
            Closure(direct),
            direct.FindAll(tool => tool.Manifest.Name?.Contains("config", StringComparison.Ordinal) == true),
            programs
        );
    }

    private sealed record Tools(List<NodePackage> Packages, FileGroup Sources);

    private sealed record Common(
        FileGroup Files,
        Tools Tools,
        List<NodePackage> Settings,
        ILookup<string, NodePackage> Programs
    );
}
