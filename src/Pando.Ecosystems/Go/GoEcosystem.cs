using Pando.Ecosystems.Common;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Go;

/// <summary>Go modules, joined by <c>go.work</c> or by <c>replace</c> with a path.</summary>
internal sealed class GoEcosystem(EcosystemContext context) : PathEcosystem(context, ProjectKinds.Go, "go.mod")
{
    private readonly Toolchain _toolchain = new(
        "Go",
        ["go", "version"],
        ["GOFLAGS", "GOOS", "GOARCH", "GOAMD64", "GOARM*", "GOEXPERIMENT", "GODEBUG", "GOTOOLCHAIN", "CGO_*", "CC"]
    );

    /// <summary>
    /// A dependency is declared on a line that has its path as a whole word, other than the <c>module</c> line.
    /// </summary>
    public override ManifestSyntax Syntax { get; } =
        new(name => $"""^(?!module\b).*(?<![^\s"]){name}"?\s""")
        {
            NormalizeVersion = version => "v" + version.Trim().TrimStart('v').Replace("+incompatible", ""),
        };

    public override IReadOnlyList<CacheFolder> CacheFolders =>
        [
            new(".cache/go-build", "GOCACHE"),
            new("go", "GOPATH", "pkg"),
            new("go/pkg/mod", "GOMODCACHE"),
            new("/tmp/go-build", "GOTMPDIR"),
            new(".config", "XDG_CONFIG_HOME", "go/telemetry"),
        ];

    private GoFileCache GoFiles => field ??= new GoFileCache(Files);

    private SourceScanCache ScanCache => field ??= CreateScanCache("go-imports", GoSource.Scan);

    public override bool IsProject(WorkspacePath manifest) => true;

    public override PackageReference? ReadPackageIdentity(Func<byte[]?> manifest)
    {
        if (manifest() is not { } content)
            return null;

        var modulePath = GoFile.Parse("", content).ModulePath;
        return modulePath is null ? null : new PackageReference(modulePath, Version: null);
    }

    protected override List<ParsedManifest> ReadManifests(List<WorkspacePath> manifests, DiscoveryRequest search)
    {
        var toolchainProblem = ProgramPath.Find("go") is null ? _toolchain.DescribeMissingProgram("go") : null;
        return manifests.ConvertAll(manifest => ReadManifest(manifest, search, toolchainProblem));
    }

    /// <summary>The directives that have one value, such as <c>go 1.22</c>, for rules to check.</summary>
    private static MapNode GetProperties(GoModule module)
    {
        var values = module
            .File.Directives.Where(directive => directive.Arguments.Length == 1)
            .DistinctBy(directive => directive.Verb)
            .Select(directive => (directive.Verb, directive.Arguments[0]));
        var location = new SourceLocation(new SourceFile(module.Manifest.Value, ""), 0, 0);
        return MapNode.FromTexts(location, values);
    }

    private ParsedManifest ReadManifest(WorkspacePath manifest, DiscoveryRequest search, string? toolchainProblem)
    {
        var file = GoFiles.Read(manifest) ?? GoFile.Parse(manifest.Value, []);
        var module = new GoModule(manifest, file, GoFiles.FindWorkspace(manifest.Parent));
        var sources = GoModuleSources.Find(Files, ScanCache, module.Folder, search);
        var dependencies = new GoDependencies(GoFiles, Files, module);
        var references = dependencies.FindReferences(sources);
        var tasks = new GoTasks(_toolchain, module, sources);

        var project = new DiscoveredProject(Kind, file.ModulePath ?? GetFolderName(manifest), module.Folder, manifest)
        {
            References = references.ConvertAll(reference => reference.Manifest),
            PathReferences = references,
            AllowsCycles = true,
            GetFilesRequiredByToolchain = () => module.WorkspaceMembers,
            Packages = dependencies.FindExternalPackages(),
            LoadError = toolchainProblem ?? module.Problem,
            GetProperties = () => [GetProperties(module)],
            GetTasks = () => DefineTasks(manifest, tasks),
            GetCoverageSetup = (test, folder) =>
                test.IsBuiltIn ? GoTasks.SetUpCoverage(test, folder, references) : null,
            GetChecks = () => DefineChecks(new GoChecks(tasks, sources, module.NeedsWorkspaceFor(references))),
            GetExternalInputs = () => GoInputs.Find(Files, module, sources),
        };
        return new ParsedManifest(project, FindSkipReason(module)) { WorkspaceMembers = module.WorkspaceMembers };
    }

    /// <summary>
    /// A module under a <c>go.work</c> that does not use it is a project only if it has a <c>go.sum</c>. Returns why
    /// the module is not a project, or null if it is one.
    /// </summary>
    private string? FindSkipReason(GoModule module)
    {
        // If go.work cannot be parsed, it may have been meant to list the module, so the module is kept.
        if (!module.IsLeftOutOfWorkspace || module.NearestWorkspace!.Problem is not null)
            return null;
        if (Files.IsSource(module.Folder.Child("go.sum")))
            return null;

        return $"it is not among the modules that {module.NearestWorkspace.Path} uses, and has no go.sum of its own";
    }

    private IEnumerable<TaskDefinition> DefineTasks(WorkspacePath manifest, GoTasks tasks)
    {
        var bundle = CreateBundleTask(manifest, tasks.CreateBundleAction);
        return tasks.DefineAll().Append(bundle).Select(BuildOrder.AddDependencies);
    }

    private IEnumerable<CheckDefinition> DefineChecks(GoChecks checks) =>
        checks.DefineAll().Select(BuildOrder.AddDependencies);
}
