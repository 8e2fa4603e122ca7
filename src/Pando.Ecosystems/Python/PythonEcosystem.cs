using Pando.Ecosystems.Common;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Python;

/// <summary>Python projects: members of uv workspaces, and projects that uv, Poetry or a URL joins by path.</summary>
internal sealed class PythonEcosystem(EcosystemContext context)
    : PathEcosystem(context, ProjectKinds.Python, PyProject.FileName)
{
    private static readonly string[] Lockfiles = ["uv.lock", "poetry.lock", "pdm.lock"];

    /// <summary>A <see cref="PyProject"/> is a parsed manifest, whether or not it turns out to be a project.</summary>
    private readonly PyProjectCache _manifests = new(context.Checkout.Root);

    /// <summary>
    /// The manifests of the path dependencies of each project that has been read, by its own manifest.
    /// </summary>
    private readonly Dictionary<WorkspacePath, List<WorkspacePath>> _references = [];

    public override ManifestSyntax Syntax { get; } =
        new(GetDeclarationPattern)
        {
            NormalizeName = Requirement.NormalizeName,
            NormalizeVersion = Requirement.NormalizeRange,
            OtherManifestNames = ["setup.py", "setup.cfg"],
        };

    public override IReadOnlyList<CacheFolder> CacheFolders =>
        [
            new(".cache/uv", "UV_CACHE_DIR"),
            new(".cache/pip", "PIP_CACHE_DIR"),
            new(".cache/pypoetry", "POETRY_CACHE_DIR"),
        ];

    public override CacheNames CacheNames { get; } = new("__pycache__", ".pytest_cache", ".mypy_cache", ".ruff_cache");

    public override bool IsInstalled(WorkspacePath path) =>
        path.SelfAndAncestors().Any(folder => folder.Name is ".venv");

    public override bool IsWrittenByInstall(WorkspacePath path) => IsInstalled(path) && !CacheNames.Matches(path);

    private PythonPrograms Programs => field ??= PythonPrograms.Find();

    public override bool IsToolFolder(WorkspacePath folder) => folder.Name is ".venv" or "site-packages";

    /// <summary>
    /// False only for a manifest that groups others: it describes no package, and it is the root of a uv workspace or
    /// has other manifests below it.
    /// </summary>
    public override bool IsProject(WorkspacePath manifest)
    {
        var project = _manifests.Read(manifest);
        if (project is null || project.IsPackage || Files.IsFile(manifest.Parent.Child("setup.py")))
            return true;
        if (project.IsUvWorkspace)
            return false;

        var filesBelow = Checkout.Sources.Listing.GetFilesUnder(manifest.Parent).ToArray();
        return !filesBelow.Any(file => file != manifest && IsManifest(file.Name));
    }

    public override PackageReference? ReadPackageIdentity(Func<byte[]?> manifest)
    {
        if (manifest() is not { } content)
            return null;

        var path = new WorkspacePath(PyProject.FileName);
        var name = new PyProject(Root, path, TomlFile.Parse(path, content)).Name;
        return name is null ? null : new PackageReference(Requirement.NormalizeName(name), Version: null);
    }

    protected override List<ParsedManifest> ReadManifests(List<WorkspacePath> manifests, DiscoveryRequest search) =>
        manifests.ConvertAll(manifest => ReadManifest(manifest, search));

    /// <summary>
    /// Matches any spelling of the name, as in <c>my_lib = "^1"</c>, <c>"My.Lib&gt;=1"</c> or <c>#egg=my-lib</c>, but
    /// not at the start of the project's own name or description.
    /// </summary>
    private static string GetDeclarationPattern(string name)
    {
        const string Start = """(?:^[ \t]*|["']|#egg=)""";
        const string NotOwnField = @"(?<!^[ \t]*(?:name|description)[ \t]*=[ \t]*.)";

        var anySpelling = name.Replace("-", "[-_.]+");
        return $@"(?i){Start}{NotOwnField}{anySpelling}(?![\w.-])";
    }

    private ParsedManifest ReadManifest(WorkspacePath manifest, DiscoveryRequest search)
    {
        var project = _manifests.Read(manifest) ?? new PyProject(Root, manifest, TomlFile.Parse(manifest, []));
        var discovered = new DiscoveredProject(Kind, project.Name ?? GetFolderName(manifest), project.Folder, manifest);
        if (!IsProject(manifest))
            return new ParsedManifest(discovered, IsGroup: true);

        var manifestsUpwards = Files
            .WalkUp(project.Folder)
            .Select(Files.GetManifest)
            .Select(_manifests.Read)
            .OfType<PyProject>()
            .ToList();

        // uvRoot is the root manifest of the uv workspace that the project is a member of, if any.
        var nearestUvRoot = manifestsUpwards.Find(other => other.IsUvWorkspace);
        var uvRoot = nearestUvRoot is not null && nearestUvRoot.HasMember(manifest) ? nearestUvRoot : null;

        var sources = Files.MatchSources(project.Folder, search, "{py,pyi}");
        discovered = AddManifestDetails(discovered, project, uvRoot);
        discovered = AddDependencies(discovered, project, uvRoot, sources, search);
        discovered = AddTasks(discovered, project, uvRoot, sources, manifestsUpwards);

        var skipReason = uvRoot is null ? FindSkipReason(project, nearestUvRoot) : null;
        return new ParsedManifest(discovered, skipReason)
        {
            WorkspaceMembers = uvRoot == project ? [.. GetMembers(uvRoot, search)] : [],
        };
    }

    /// <summary>Says why a manifest that is in no uv workspace is not a project either, or returns null.</summary>
    private string? FindSkipReason(PyProject project, PyProject? nearestUvRoot)
    {
        if (nearestUvRoot is null || Array.Exists(Lockfiles, name => Files.IsSource(project.Folder.Child(name))))
            return null;

        return $"it is not among the members that {nearestUvRoot.Path} lists, and has no lockfile of its own";
    }

    private DiscoveredProject AddManifestDetails(DiscoveredProject discovered, PyProject project, PyProject? uvRoot) =>
        discovered with
        {
            Description = project.GetField("description"),
            Tags = project.Tool?["pando"]?["tags"]?.Texts ?? [],
            EmbeddedProjects = project.FindCrates(),
            AllowsCycles = true,
            LoadError = project.Problem ?? uvRoot?.Problem ?? Programs.Problem,
            GetProperties = () => [project.Tree],
            GetInheritedFiles = () => project.Dependencies.RequirementFiles,
            ToolFolders = [project.Folder.Child(".venv"), (uvRoot ?? project).Folder.Child(".venv")],
        };

    private DiscoveredProject AddDependencies(
        DiscoveredProject discovered,
        PyProject project,
        PyProject? uvRoot,
        FileGroup sources,
        DiscoveryRequest search
    )
    {
        // The callback is called only if uvRoot is not null.
        var resolved = ResolvedRequirements.Resolve(Files, project, uvRoot, name =>
            _manifests.GetMembers(uvRoot!, search)[name]
        );
        var references = resolved.FindReferences();
        _references[project.Path] = references.ConvertAll(reference => reference.Manifest);

        var lockSlice = new UvLockSlice(
            (uvRoot ?? project).Folder.Child("uv.lock"),
            Requirement.NormalizeName(discovered.Name)
        );
        return discovered with
        {
            References = _references[project.Path],
            PathReferences = references,
            Packages = resolved.FindExternalPackages(),
            GetFilesRequiredByToolchain = () => uvRoot is null ? [] : GetMembers(uvRoot, search),
            GetExternalInputs = () => PythonInputs.Find(Files, project, sources, resolved, lockSlice),
        };
    }

    private DiscoveredProject AddTasks(
        DiscoveredProject discovered,
        PyProject project,
        PyProject? uvRoot,
        FileGroup sources,
        List<PyProject> manifestsUpwards
    )
    {
        var environment = new PythonEnvironment(Checkout, Programs, project, uvRoot, () =>
            FindImportRoots(project.Path)
        );
        var tests = new PythonTestSuite(Checkout, environment, () => Files.ListSources(project.Folder, sources));

        string? FindNearest(string name) =>
            Files.GetSearchPaths(project.Folder, [name]).Where(Files.IsFile).Select(Root.ToAbsolute).FirstOrDefault();

        IEnumerable<CheckDefinition> DefineChecks() =>
            new PythonChecks(environment, tests, manifestsUpwards, FindNearest).DefineAll();

        return discovered with
        {
            GetTasks = () =>
                new PythonTasks(Checkout, environment, tests).DefineAll().Select(BuildOrder.AddDependencies),
            GetCoverageSetup = (test, folder) =>
                test.IsBuiltIn ? new PythonCoverage(environment, tests, folder).SetUp(test) : null,
            GetChecks = () => DefineChecks().Select(BuildOrder.AddDependencies),
        };
    }

    private IEnumerable<WorkspacePath> GetMembers(PyProject uvRoot, DiscoveryRequest search) =>
        _manifests.GetMembers(uvRoot, search).SelectMany(sameName => sameName);

    /// <summary>The folders that a project, and all that it depends on by path, are imported from.</summary>
    private IEnumerable<WorkspacePath> FindImportRoots(WorkspacePath projectManifest)
    {
        var manifests = Graphs.FindReachable([projectManifest], manifest =>
            _references.GetValueOrDefault(manifest) ?? []
        );

        // A dependency with only a setup.py has no manifest to say where its code is, so the usual places are assumed.
        return manifests.SelectMany(manifest =>
            _manifests.FindLoaded(manifest)?.FindImportRoots() ?? [manifest.Parent.Child("src"), manifest.Parent]
        );
    }
}
