using Pando.Ecosystems.Common;
using Pando.Ecosystems.Node.Imports;
using Pando.Ecosystems.Node.Inputs;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Ecosystems.Node;

/// <summary>
/// Supports the packages of npm, pnpm, Yarn, Bun and Rush workspaces, and packages that stand alone. It turns them into
/// projects, and answers the engine's questions about their imports, frameworks and generated files.
/// </summary>
internal sealed class NodeEcosystem : Ecosystem
{
    private readonly EcosystemContext _context;
    private readonly ManifestCache _manifests;
    private readonly InstallationFinder _installations;

    /// <summary>The packages of the last discovery.</summary>
    private Dictionary<WorkspacePath, NodePackage> _packagesByManifest = [];

    public NodeEcosystem(EcosystemContext context)
    {
        _context = context;
        _manifests = new ManifestCache(context.Checkout);
        _installations = new InstallationFinder(context.Checkout, _manifests);
    }

    public override string Kind => ProjectKinds.Node;

    public override ManifestSyntax Syntax { get; } =
        new(CreateDependencyPattern) { NormalizeVersion = VersionRanges.NormalizeNpmRange };

    public override IReadOnlyList<string> ModeVariables => [FrameworkUse.ModeVariable];

    /// <summary>
    /// npm and Yarn link a dependency with a plain version range to the workspace member of that name. By default, pnpm
    /// does not.
    /// </summary>
    public override bool LinksByPackageName => !UsesPnpm;

    private bool UsesPnpm => Checkout.Sources.Listing.Contains(new WorkspacePath(Installation.PnpmWorkspaceFile));

    private Checkout Checkout => _context.Checkout;

    public override IReadOnlyList<CacheFolder> CacheFolders => NodeCaches.Folders;

    public override CacheNames CacheNames => NodeCaches.Names;

    public override bool IsInstalled(WorkspacePath path) => NodeCaches.IsInstalled(path);

    public override bool IsWrittenByInstall(WorkspacePath path) => NodeCaches.IsInstallRecord(path);

    public override bool IsManifest(ReadOnlySpan<char> fileName) => ManifestFormats.IsFileName(fileName);

    public override bool IsProject(WorkspacePath manifest)
    {
        if (!_installations.IsReadByPackageManager(manifest))
            return false;

        // The root of a workspace is a project only if it is one of its own members.
        var installation = _installations.FindInFolder(manifest.Parent);
        return installation?.MemberList is null || installation.HasMember(manifest);
    }

    public override PackageReference? ReadPackageIdentity(Func<byte[]?> manifest)
    {
        if (manifest() is not { } content)
            return null;

        // The file's name is not known, so each format is tried in turn.
        var attempts = ManifestFormats.FileNames.Select(name => new PackageJson(new WorkspacePath(name), content));
        var parsed = attempts.FirstOrDefault(attempt => attempt.Problem is null) ?? attempts.First();
        return parsed.Name is null ? null : new PackageReference(parsed.Name, parsed.Version);
    }

    public override DiscoveryResult Discover(DiscoveryRequest search)
    {
        var packages = ReadPackages(search);
        _packagesByManifest = packages.Packages;
        var packagesByFolder = packages.Link(Checkout);

        var unlistedNames = packages.Unlisted.Select(skipped => _manifests.Read(skipped.Manifest).Name).ToHashSet();
        var inputs = new NodeInputs(Checkout, packagesByFolder, unlistedNames);
        var describer = new ProjectDescriber(_context, _manifests, _installations, inputs);
        var projects = packages
            .SelectProjects()
            .ConvertAll(package =>
                describer.Describe(package, search.DeclaredManifests.Contains(package.Manifest.Path))
            );

        // A group is a workspace's root package that only lists the members. It is not a project, but its scripts
        // become tasks of pando's workspace.
        var groups = packages.SelectActiveGroups();
        var skippedGroups = groups.Select(group => new SkippedManifest(
            group.Manifest.Path,
            "it only groups other packages"
        ));
        return new DiscoveryResult(projects)
        {
            SkippedManifests = [.. packages.Unlisted, .. skippedGroups],
            WorkspaceTasks = describer.DescribeWorkspaceTasks(groups),
        };
    }

    /// <summary>Only pnpm reads a <c>package.yaml</c>, and only in place of a <c>package.json</c>.</summary>
    public override string? GuessName(WorkspacePath manifest)
    {
        var hasJson = Checkout.Sources.Listing.Contains(manifest.Parent.Child(PackageJson.FileName));
        var isRead = manifest.Name is PackageJson.FileName || (UsesPnpm && !hasJson);
        return isRead ? base.GuessName(manifest) : null;
    }

    public override IEnumerable<KeyValuePair<Project, ProjectImports>> FindImports(IProjectFiles workspace) =>
        ImportGraph.Read(Checkout, workspace);

    public override TaskDefinition AddImpliedInputs(TaskDefinition task, Project project)
    {
        // A script's task has its framework's inputs already. Only a command from the config lacks them.
        if (task.Action is not { IsBuiltIn: false })
            return task;

        var package = _packagesByManifest.GetValueOrDefault(project.ManifestOrFolder);
        var projectFrameworks = package?.FindFrameworks(Checkout) ?? FrameworkUse.None;
        return FrameworkInputs.AddTo(task, project.Folder, projectFrameworks, Checkout);
    }

    public override bool IsIncrementalState(WorkspacePath file) =>
        file.Name is "tsbuildinfo.json" || Path.GetExtension(file.Name) is ".tsbuildinfo";

    public override IEnumerable<WorkspacePath> FindIncrementalState(
        WorkspacePath project,
        Func<WorkspacePath, bool> isOwn
    )
    {
        var files = Disk.Walk(Checkout.Root, project, folder => isOwn(folder) && CanHoldIncrementalState(folder));
        return files.Where(IsIncrementalState);
    }

    public override IEnumerable<WorkspacePath> FindGeneratedFiles(WorkspacePath project) =>
        new GeneratedPackages(Checkout.Root).FindAbove(project);

    /// <summary>
    /// Returns a regular expression for a name that is a key in any table of dependencies. The text <c>ependencies</c>
    /// matches the end of <c>dependencies</c>, <c>devDependencies</c> and the others. <c>["]</c> is a plain quote,
    /// which a raw string cannot start with.
    /// </summary>
    private static string CreateDependencyPattern(string name) =>
        $$"""["]{{name}}"\s*:(?<=ependencies"\s*:\s*\{[^{}]*)""";

    /// <summary>
    /// Whether to search a folder for TypeScript's <c>.tsbuildinfo</c> files. Inside <c>node_modules</c>, only
    /// <c>.cache</c> and <c>.tmp</c> are searched, because project templates put those files there.
    /// </summary>
    private static bool CanHoldIncrementalState(WorkspacePath folder) =>
        !FileListing.IsNeverSource(folder.Parent.Name) || folder.Name is ".cache" or ".tmp";

    private PackageSet ReadPackages(DiscoveryRequest search)
    {
        var paths = search.Manifests.Concat(search.FixtureManifests).Where(_installations.IsReadByPackageManager);
        var manifests = Threads.MapInParallel([.. paths], _manifests.Read);

        var packages = new PackageSet(_installations, search);
        foreach (var manifest in manifests)
            packages.Add(manifest);
        return packages;
    }
}
