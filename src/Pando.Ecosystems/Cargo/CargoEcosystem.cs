using Pando.Ecosystems.Common;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Cargo;

/// <summary>Rust packages, in workspaces or alone, as <c>cargo metadata</c> describes them.</summary>
internal sealed class CargoEcosystem(EcosystemContext context) : PathEcosystem(context, "cargo", FileName)
{
    public const string FileName = "Cargo.toml";
    public const string LockName = "Cargo.lock";

    private static readonly string[] Settings =
    [
        ".cargo/config",
        ".cargo/config.toml",
        "rust-toolchain",
        "rust-toolchain.toml",
        "rustfmt.toml",
        ".rustfmt.toml",
        "clippy.toml",
        ".clippy.toml",
    ];

    private readonly Toolchain _toolchain = new(
        "Rust",
        ["rustc", "--version"],
        [
            "RUSTFLAGS",
            "RUSTDOCFLAGS",
            "RUSTC*",
            "RUST_TEST_*",
            "CARGO_BUILD_*",
            "CARGO_PROFILE_*",
            "CARGO_ENCODED_*",
            "CC",
            "CFLAGS",
        ]
    );
    private readonly Dictionary<WorkspacePath, TomlFile?> _files = [];
    private readonly Dictionary<WorkspacePath, CargoWorkspace> _workspaces = [];

    public override ManifestSyntax Syntax { get; } =
        new(name => $"""^[ \t]*"?{name}"?[ \t]*[=.]|dependencies\."?{name}"?\]|\bpackage[ \t]*=[ \t]*"{name}["]""")
        {
            Version = range =>
                VersionRanges.SemanticRange(
                    string.Join(
                        ' ',
                        VersionRanges
                            .WithoutSpaces(range)
                            .Split(',')
                            .Select(part => part is [>= '0' and <= '9', ..] && !part.Contains('*') ? "^" + part : part)
                    )
                ),
        };

    protected override bool SharesBuildFolder => true;

    private SourceScanCache Includes => field ??= Scan("rust-includes", RustSource.Scan);

    private ToolOutputCache? Answers => field ??= Program is null ? null : new(Context, Program);

    private string? Program => field ??= ProgramPath.Find("cargo");

    public override IReadOnlyList<ColourVariable> ColourVariables => [new("CARGO_TERM_COLOR", "always")];

    public override bool IsToolFolder(WorkspacePath folder) => folder.Name is "target" && HasManifestIn(folder.Parent);

    public override bool IsProject(WorkspacePath manifest) =>
        File(manifest)?.Tree is not { } tree || tree["package"] is not null || tree["workspace"] is null;

    protected override List<ParsedManifest> Read(List<WorkspacePath> manifests, DiscoveryRequest search)
    {
        var readings = manifests.ConvertAll(manifest => Read(manifest, search));
        Answers?.Save();
        return readings;
    }

    /// <summary>Each dependency as the manifest writes it, for any purpose and target.</summary>
    private static IEnumerable<MapEntry> Written(ConfigNode manifest) =>
        (manifest["target"]?.Entries ?? [])
            .Select(target => target.Value)
            .Prepend(manifest)
            .SelectMany(table => table.Entries)
            .Where(table => table.Key.EndsWith("dependencies", StringComparison.Ordinal))
            .SelectMany(table => table.Value.Entries);

    private TomlFile? File(WorkspacePath manifest) =>
        _files.TryGetValue(manifest, out var known) ? known : _files[manifest] = TomlFile.Read(Root, manifest);

    private WorkspacePath? RootOf(WorkspacePath manifest) =>
        File(manifest)?.Tree["package"]?["workspace"]?.Text is { } named
            ? ManifestIn(Root.Resolve(manifest.Parent, named))
            : Upwards(manifest.Parent)
                .Select(ManifestIn)
                .Where(above =>
                    File(above) is { } file
                    && (
                        file.Tree["workspace"] is not null
                        || (file.Problem is not null && file.Text.Contains("[workspace", StringComparison.Ordinal))
                    )
                )
                .Select(WorkspacePath? (above) => above)
                .FirstOrDefault();

    private CargoWorkspace WorkspaceAt(WorkspacePath root, DiscoveryRequest search) =>
        _workspaces.TryGetValue(root, out var known)
            ? known
            : _workspaces[root] = Program is null
                ? new(root, _toolchain.Lacks("cargo"))
                : new(
                    Context,
                    root,
                    Patching(root),
                    new CargoMetadata(Context, Answers!).Of(
                        root,
                        search.Manifests.Concat(search.Dormant),
                        Lookups(root.Parent, Settings[..4])
                    )
                );

    /// <summary>The files that may patch a workspace's dependencies, the strongest first, each with the folder that its paths start in.</summary>
    private IEnumerable<(WorkspacePath Folder, ConfigNode? Tree)> Patching(WorkspacePath root) =>
        Lookups(root.Parent, Settings[..2])
            .Select(config => (config.Parent.Parent, File(config)?.Tree))
            .Append((root.Parent, File(root)?.Tree));

    private ParsedManifest Read(WorkspacePath manifest, DiscoveryRequest search)
    {
        var file = File(manifest) ?? TomlFile.Of(manifest, [])!;
        var links = Written(file.Tree)
            .Where(dependency => dependency.Value["path"]?.Text is not null)
            .Select(dependency => new PathReference(
                dependency.Value["package"]?.Text ?? dependency.Key,
                ManifestIn(Root.Resolve(manifest.Parent, dependency.Value["path"]!.Text!))
            ))
            .ToList();
        var found = new DiscoveredProject(
            Kind,
            file.Tree["package"]?["name"]?.Text ?? file.NameInText ?? FolderName(manifest),
            manifest.Parent,
            manifest
        )
        {
            References = links.ConvertAll(link => link.Manifest),
            PathReferences = links,
            Properties = () => [WithInherited(file.Tree, RootOf(manifest))],
        };
        if (!IsProject(manifest))
            return new(found, IsGroup: true);
        if (Exists(manifest.Parent.Child(".cargo-checksum.json")))
            return new(found, "it is a vendored copy of a package");

        var workspace = WorkspaceAt(RootOf(manifest) ?? manifest, search);
        if (workspace.Problem is null && workspace.Member(manifest) is null)
        {
            if (
                !Checkout.Sources.Listing.Contains(manifest.Parent.Child(LockName))
                && !search.Declared.Contains(manifest)
            )
            {
                return new(
                    found,
                    $"it is not among the members that {workspace.Manifest} lists, and has no lockfile of its own"
                );
            }
            workspace = WorkspaceAt(manifest, search);
        }

        var crate = workspace.Member(manifest);
        var target = Context.Settings.SharedPaths.BuildOf(Kind) ?? workspace.Target;
        var tasks = new CargoTasks(
            _toolchain,
            found.Name,
            crate?.Version,
            new($"folder {target}"),
            new(Checkout, workspace.Manifest.Parent.Child(LockName))
        );
        return new(
            (crate?.Complete(found) ?? found) with
            {
                Problem = workspace.Problem,
                ToolFolders = [workspace.Target],
                Companions = () =>
                    workspace.Members.SelectMany(member => workspace.Member(member)!.Targets.Append(member)),
                ToolClaims = ("cargo", [tasks.Target]),
                Tasks = () =>
                    tasks
                        .All()
                        .Concat(
                            crate?.HasPrograms == false
                                ? []
                                : [Bundle(manifest, (folder, release) => tasks.Bundle(manifest, folder, release))]
                        )
                        .Select(InOrder),
                GetCoverageSetup = (test, folder) => test.IsBuiltIn ? tasks.Measuring(test, folder) : null,
                Checks = () => CargoChecks.Of(tasks).Select(InOrder),
                ExternalInputs = () => ReachOf(found, file.Tree, workspace, search),
            }
        )
        {
            Siblings = workspace.Members,
        };
    }

    /// <summary>The manifest, with what it takes from its workspace's <c>package</c> table filled in.</summary>
    private ConfigNode WithInherited(ConfigNode manifest, WorkspacePath? root) =>
        root is null || manifest["package"] is not { } package
            ? manifest
            : ConfigNode.Merge(
                manifest,
                MapNode.Of(
                    manifest.Place,
                    (
                        "package",
                        MapNode.Of(
                            package.Place,
                            package
                                .Entries.Where(entry => entry.Value["workspace"]?.Flag == true)
                                .Select(entry =>
                                    (entry.Key, File(root.Value)?.Tree["workspace"]?["package"]?[entry.Key])
                                )
                        )
                    )
                )
            )!;

    private ExternalInputs ReachOf(
        DiscoveredProject found,
        ConfigNode manifest,
        CargoWorkspace workspace,
        DiscoveryRequest search
    )
    {
        var (folder, root) = (found.Folder, workspace.Manifest);
        var sources = SourcesBelow(folder, search, "rs");
        IEnumerable<WorkspacePath> Named(WorkspacePath file) =>
            Includes
                .Of(file)
                .Where(mention => mention != RustSource.HasModules)
                .Select(mention =>
                    mention.Text.StartsWith(RustSource.FromManifest, StringComparison.Ordinal)
                        ? Root.Resolve(folder, mention.Text[RustSource.FromManifest.Length..])
                        : Root.Resolve(file.Parent, mention.Text)
                );
        var included = Graphs.Reachable(Listed(folder, sources).SelectMany(Named), file =>
            file.Name.EndsWith(".rs") ? Named(file) : []
        );

        // A module may lie anywhere beside or below a target's first file, or a file that is named by its path.
        Glob[] elsewhere =
        [
            .. (workspace.Member(found.Manifest!.Value)?.Targets ?? [])
                .Concat(
                    included.Where(file =>
                        file.Name.EndsWith(".rs") && Includes.Of(file).Contains(RustSource.HasModules)
                    )
                )
                .Where(first => !folder.Holds(first))
                .SelectMany(first => Glob.Parse(first.Parent, "**/*.rs")),
        ];
        List<FileSlice> slices = [new CargoLockSlice(root.Parent.Child(LockName), found.Name)];
        if (root != found.Manifest)
        {
            string[] inherited =
            [
                .. Written(manifest)
                    .Where(dependency => dependency.Value["workspace"] is not null)
                    .Select(dependency => dependency.Key)
                    .Distinct(),
            ];
            slices.Add(
                new TomlSlice(root, inherited, tree =>
                    [
                        .. tree
                            .Entries.Where(entry => entry.Key is "profile" or "patch" or "replace" or "cargo-features")
                            .Select(entry => (entry.Key, entry.Value)),
                        .. (tree["workspace"]?.Entries ?? [])
                            .Where(entry => entry.Key is "package" or "lints" or "resolver")
                            .Select(entry => ($"workspace.{entry.Key}", entry.Value)),
                        .. inherited.Select(name =>
                            ($"workspace.dependencies.{name}", tree["workspace"]?["dependencies"]?[name])
                        ),
                        ("package.edition", tree["package"]?["edition"]),
                        ("package.resolver", tree["package"]?["resolver"]),
                    ]
                )
            );
        }

        return new(
            [
                sources,
                new(Lookups(folder, Settings).Concat(included), elsewhere.Length == 0 ? [] : [new(elsewhere, [])]),
            ],
            slices
        );
    }
}
