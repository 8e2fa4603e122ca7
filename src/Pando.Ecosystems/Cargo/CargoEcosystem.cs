using Pando.Ecosystems.Common;
using Pando.Model.Actions;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Cargo;

/// <summary>Rust packages, in workspaces or alone, as <c>cargo metadata</c> describes them.</summary>
internal sealed class CargoEcosystem(EcosystemContext context)
    : PathEcosystem(context, ProjectKinds.Cargo, CargoFileNames.Manifest)
{
    private readonly Toolchain _toolchain = new(
        "Rust",
        versionCommand: ["rustc", "--version"],
        variablePatterns:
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
    private readonly Dictionary<WorkspacePath, CargoWorkspace> _workspaces = [];

    public override ManifestSyntax Syntax { get; } = new(GetDeclarationPattern) { NormalizeVersion = NormalizeRange };

    public override IReadOnlyList<CacheFolder> CacheFolders => CargoCaches.Folders;

    public override IReadOnlyList<ColourVariable> ColourVariables => [new("CARGO_TERM_COLOR", "always")];

    protected override bool SharesBuildFolder => true;

    private CargoManifests Manifests => field ??= new CargoManifests(Files);

    private SourceScanCache IncludeCache => field ??= CreateScanCache("rust-includes", RustSource.Scan);

    /// <summary>Null if cargo is not installed.</summary>
    private ToolOutputCache? MetadataCache => field ??= LoadMetadataCache();

    public override bool IsToolFolder(WorkspacePath folder) =>
        folder.Name is "target" && Files.HasManifest(folder.Parent);

    public override bool IsProject(WorkspacePath manifest)
    {
        var tree = Manifests.Read(manifest)?.Tree;
        var isOnlyWorkspace = tree?["workspace"] is not null && tree["package"] is null;
        return !isOnlyWorkspace;
    }

    protected override List<ParsedManifest> ReadManifests(List<WorkspacePath> manifests, DiscoveryRequest search)
    {
        var parsed = manifests.ConvertAll(manifest => ReadManifest(manifest, search));
        MetadataCache?.Save();
        return parsed;
    }

    /// <summary>Matches <c>name = </c>, <c>[dependencies.name]</c>, or <c>package = "name"</c>.</summary>
    private static string GetDeclarationPattern(string name) =>
        $"""^[ \t]*"?{name}"?[ \t]*[=.]|dependencies\."?{name}"?\]|\bpackage[ \t]*=[ \t]*"{name}["]""";

    /// <summary>Translates a range to npm's syntax. To Cargo, a bare <c>1.2</c> means <c>^1.2</c>.</summary>
    private static string NormalizeRange(string range)
    {
        static bool IsBareVersion(string part) => part is [>= '0' and <= '9', ..] && !part.Contains('*');

        var parts = VersionRanges.RemoveSpaces(range).Split(',');
        var npmRange = string.Join(' ', parts.Select(part => IsBareVersion(part) ? "^" + part : part));
        return VersionRanges.NormalizeNpmRange(npmRange);
    }

    private ToolOutputCache? LoadMetadataCache() =>
        ProgramPath.Find("cargo") is { } cargo ? ToolOutputCache.Load(Context, cargo) : null;

    private ParsedManifest ReadManifest(WorkspacePath manifest, DiscoveryRequest search)
    {
        // A manifest that is missing reads as an empty one.
        var file = Manifests.Read(manifest) ?? TomlFile.Parse(manifest, content: []);
        var project = DescribeFromText(manifest, file);
        if (!IsProject(manifest))
            return new ParsedManifest(project, IsGroup: true);
        if (Files.IsFile(manifest.Parent.Child(".cargo-checksum.json")))
            return new ParsedManifest(project, SkipReason: "it is a vendored copy of a package");

        var workspace = GetWorkspace(Manifests.FindWorkspaceManifest(manifest) ?? manifest, search);

        // A package may lie under a workspace that does not list it as a member. It is then a workspace of its own, if
        // it has a lockfile or the config declares it, and otherwise is not a project.
        var isLeftOut = workspace.Problem is null && workspace.FindCrate(manifest) is null;
        if (isLeftOut)
        {
            var hasOwnLockfile = Files.IsSource(manifest.Parent.Child(CargoFileNames.Lockfile));
            if (!hasOwnLockfile && !search.DeclaredManifests.Contains(manifest))
            {
                var skipReason =
                    $"it is not among the members that {workspace.Manifest} lists, and has no lockfile of its own";
                return new ParsedManifest(project, skipReason);
            }

            workspace = GetWorkspace(manifest, search);
        }

        var inputs = new CargoInputs(Files, project, workspace);
        var completed = AddWorkspaceDetails(project, workspace) with
        {
            GetExternalInputs = () => inputs.Find(file.Tree, IncludeCache, search),
        };
        return new ParsedManifest(completed) { WorkspaceMembers = workspace.Members };
    }

    /// <summary>
    /// Describes a package from its manifest alone, so that it has its name and path dependencies even if cargo fails.
    /// </summary>
    private DiscoveredProject DescribeFromText(WorkspacePath manifest, TomlFile file)
    {
        var name = file.Tree["package"]?["name"]?.Text ?? file.FindNameInText() ?? GetFolderName(manifest);
        var references = CargoManifests
            .GetDependencies(file.Tree)
            .Select(dependency => CargoManifests.ToPathReference(dependency, manifest.Parent, Root))
            .OfType<PathReference>()
            .ToList();

        return new DiscoveredProject(Kind, name, manifest.Parent, manifest)
        {
            References = references.ConvertAll(reference => reference.Manifest),
            PathReferences = references,
            GetProperties = () => [Manifests.ResolveInheritedValues(manifest, file.Tree)],
        };
    }

    /// <summary>Adds what cargo says about the package, and its tasks and checks.</summary>
    private DiscoveredProject AddWorkspaceDetails(DiscoveredProject project, CargoWorkspace workspace)
    {
        var manifest = project.Manifest!.Value;
        var crate = workspace.FindCrate(manifest);

        // Tasks claim the folder that they really build in, which the config may move. ToolFolders needs only cargo's
        // own folder, since the config's shared folders are kept out of the sources anyway.
        var effectiveTargetFolder = Context.Settings.SharedPaths.GetBuildFolder(Kind) ?? workspace.TargetFolder;
        var targetClaim = new ResourceClaim($"folder {effectiveTargetFolder}");
        var lockfile = new CargoLockfile(Checkout, workspace.Lockfile);
        var tasks = new CargoTasks(_toolchain, project.Name, crate?.Version, targetClaim, lockfile);

        var described = crate?.AddDetails(project) ?? project;
        return described with
        {
            LoadError = workspace.Problem,
            ToolFolders = [workspace.TargetFolder],
            GetToolCaches = () => CargoCaches.FindIn(workspace.TargetFolder),
            GetFilesRequiredByToolchain = workspace.GetMemberFiles,
            ToolClaims = new ToolClaims("cargo", [targetClaim]),
            GetTasks = () => DefineTasks(manifest, crate, tasks),
            GetCoverageSetup = (test, folder) => test.IsBuiltIn ? tasks.SetUpCoverage(test, folder) : null,
            GetChecks = () => new CargoChecks(tasks).DefineAll().Select(BuildOrder.AddDependencies),
        };
    }

    private IEnumerable<TaskDefinition> DefineTasks(WorkspacePath manifest, Crate? crate, CargoTasks tasks)
    {
        var definitions = tasks.DefineAll();

        // If cargo could not describe the package, it may have binaries. The task then exists, and fails with the
        // cause.
        if (crate is null || crate.HasBinaries)
        {
            definitions.Add(
                CreateBundleTask(manifest, (folder, release) => tasks.CreateBundleAction(manifest, folder, release))
            );
        }

        return definitions.Select(BuildOrder.AddDependencies);
    }

    /// <summary>Loads the workspace whose root is this manifest, once.</summary>
    private CargoWorkspace GetWorkspace(WorkspacePath manifest, DiscoveryRequest search)
    {
        if (!_workspaces.TryGetValue(manifest, out var workspace))
        {
            workspace = LoadWorkspace(manifest, search);
            _workspaces[manifest] = workspace;
        }

        return workspace;
    }

    private CargoWorkspace LoadWorkspace(WorkspacePath manifest, DiscoveryRequest search)
    {
        if (MetadataCache is not { } cache)
            return CargoWorkspace.CreateUnreadable(manifest, _toolchain.DescribeMissingProgram("cargo"));

        var allManifests = search.Manifests.Concat(search.FixtureManifests);
        var settingsFiles = Files.GetSearchPaths(manifest.Parent, CargoFileNames.MetadataSettings);
        var metadata = new CargoMetadata(Context, cache).Query(manifest, allManifests, settingsFiles);
        if (metadata.Json is null)
            return CargoWorkspace.CreateUnreadable(manifest, metadata.Problem!);

        return CargoWorkspace.Parse(manifest, metadata.Json, CargoPatches.Read(manifest, Manifests, Files), Root);
    }
}
