using Pando.Ecosystems.Node.Inputs;
using Pando.Ecosystems.Node.Manifests;
using Pando.Ecosystems.Node.Outputs;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node;

/// <summary>
/// Describes Node packages as projects, in the terms that the engine uses for every ecosystem. The packages' links,
/// which are their dependencies on other packages of the repository, must be filled in already.
/// </summary>
/// <remarks>
/// An "installation" is a folder in which a package manager installs. Its "members" are the packages that it lists, as
/// under <c>workspaces</c>.
/// </remarks>
internal sealed class ProjectDescriber
{
    private readonly EcosystemContext _context;
    private readonly ManifestCache _manifests;
    private readonly InstallationFinder _installations;
    private readonly NodeInputs _inputs;
    private readonly TypeScriptOutputs _typeScript;
    private readonly NodeTasks _tasks;

    public ProjectDescriber(
        EcosystemContext context,
        ManifestCache manifests,
        InstallationFinder installations,
        NodeInputs inputs
    )
    {
        _context = context;
        _manifests = manifests;
        _installations = installations;
        _inputs = inputs;
        _typeScript = new TypeScriptOutputs(context.Checkout);
        _tasks = new NodeTasks(context, _typeScript);
    }

    private WorkspaceRoot Root => _context.Checkout.Root;

    /// <summary>Describes one package. Its tasks, checks and inputs are worked out only when they are needed.</summary>
    /// <param name="package">The package.</param>
    /// <param name="isDeclared">Whether pando's config names it as a project.</param>
    public DiscoveredProject Describe(NodePackage package, bool isDeclared)
    {
        var manifest = package.Manifest;
        var problem = manifest.Problem ?? FindMemberListProblem(manifest.Folder);
        var name = manifest.Name ?? Path.GetFileName(Root.ToAbsolute(manifest.Folder));
        var linkedPackages = package.Links.Values.Concat(package.IndirectLinks);

        return new DiscoveredProject(ProjectKinds.Node, name, manifest.Folder, manifest.Path)
        {
            Description = manifest.Description,
            Tags = manifest.Tags,
            References = [.. linkedPackages.Select(linked => linked.Manifest.Path)],

            // An indirect link goes through a package from a registry. No manifest declares it, so nobody could fix a
            // cycle through it. Listing it as a development reference allows such a cycle.
            DevReferences = [.. package.IndirectLinks.Select(linked => linked.Manifest.Path)],
            WeakReferences = package.FindWeakLinks(),
            IsStandalone = !isDeclared && StandsAlone(package),
            EmbeddedProjects = manifest.IsRustAddon ? [manifest.Folder.Child("Cargo.toml")] : [],
            Packages = ListExternalPackages(package),
            PathReferences = ListPathReferences(package),
            GetProperties = () => [manifest.ReadTree(Root)],
            LoadError = problem,
            HasUnknownTasks = manifest.Problem is not null,
            GetFilesRequiredByToolchain = () => ListFilesNeededToInstall(package.Installation),
            GetExternalInputs = () => _inputs.Find(package),
            GetChecks = () => new NodeChecks(package, _context, _typeScript).Define(),
            GetCoverageSetup = (test, reportFolder) => SetUpCoverage(manifest, test, reportFolder),
            GetTasks = () => DefineTasks(package, problem),
        };
    }

    /// <summary>
    /// Describes the scripts of the groups, which are root packages that only list their members. Each script
    /// gets its group's inputs. The group with the shortest path comes first.
    /// </summary>
    public List<WorkspaceScript> DescribeWorkspaceTasks(List<NodePackage> groups)
    {
        var workspaceTasks = new List<WorkspaceScript>();
        foreach (var group in groups.OrderBy(group => group.Manifest.Path.Value.Length))
        {
            foreach (var task in _tasks.DefineWorkspaceTasks(group))
                workspaceTasks.Add(new WorkspaceScript(task, new Lazy<ExternalInputs>(() => _inputs.Find(group))));
        }

        return workspaceTasks;
    }

    /// <summary>Lists the dependencies that are not linked to a package of the repository.</summary>
    private static List<PackageReference> ListExternalPackages(NodePackage package)
    {
        var manifest = package.Manifest;
        var references = new List<PackageReference>();
        foreach (var (name, specifier) in manifest.Dependencies)
        {
            if (package.Links.ContainsKey(name))
                continue;

            var reference = new PackageReference(name, package.Installation.ResolveCatalog(name, specifier))
            {
                VersionOverride = package.Installation.FindOverride(manifest, name),
                IsPeer = manifest.PeerOnlyDependencies.Contains(name),
            };
            references.Add(reference);
        }

        return references;
    }

    /// <summary>
    /// Sets up coverage for a test task. If its command comes from pando's config, the manifest's scripts are not what
    /// runs, so they are ignored.
    /// </summary>
    private static CoverageSetup SetUpCoverage(PackageJson manifest, TaskAction test, string reportFolder) =>
        new NodeCoverage(test.IsBuiltIn ? manifest.Scripts : []).CreateSetup(test, reportFolder);

    /// <summary>
    /// Returns the error of an invalid manifest that seems to list workspace members, in a package's folder or above
    /// it. Without that list, the package's links are unknown.
    /// </summary>
    private string? FindMemberListProblem(WorkspacePath packageFolder)
    {
        foreach (var folder in packageFolder.SelfAndAncestors())
        {
            if (_manifests.FindLoaded(folder.Child(PackageJson.FileName)) is { HasUnreadableWorkspaces: true } manifest)
                return manifest.Problem;
        }

        return null;
    }

    /// <summary>Whether a package manager that runs at the workspace's root would not install this package.</summary>
    private bool StandsAlone(NodePackage package)
    {
        var rootInstallation = _installations.FindInFolder(WorkspacePath.Root);
        if (package.Manifest.Folder.IsRoot || (package.IsMember && package.Installation == rootInstallation))
            return false;
        if (rootInstallation?.MemberList is not null)
            return !rootInstallation.HasMember(package.Manifest.Path);

        // With no member list, it stands alone only if it has a separate lockfile and there is a package at the root.
        var hasSeparateLockfile =
            package.Installation is { Lockfile: not null, Folder: { IsRoot: false, IsOutside: false } };
        return hasSeparateLockfile && _manifests.FindLoaded(new WorkspacePath(PackageJson.FileName)) is not null;
    }

    private List<PathReference> ListPathReferences(NodePackage package)
    {
        var references = new List<PathReference>();
        foreach (var (name, specifier) in package.Manifest.Dependencies)
        {
            if (FindPathReference(package, name, specifier) is { } reference)
                references.Add(reference);
        }

        return references;
    }

    /// <summary>
    /// Says where in the repository a dependency points, even if no package is there. Returns null for a package from a
    /// registry or from an archive.
    /// </summary>
    private PathReference? FindPathReference(NodePackage package, string name, string specifier)
    {
        var manifest = package.Manifest;
        var overrideValue = package.Installation.FindOverride(manifest, name);

        // If an override replaces the dependency, what the manifest asks for no longer matters. An override such as
        // "workspace:*" is the exception, since it still points into the repository.
        var isReplaced = overrideValue is not null && !DependencyRequest.Parse(name, overrideValue).RequiresMember;
        if (isReplaced && !package.Links.ContainsKey(name))
            return null;

        var request = DependencyRequest.Parse(name, package.Installation.ResolveCatalog(name, specifier));
        if (package.Links.TryGetValue(name, out var target))
            return new PathReference(request.Name, target.Manifest.Path) { Alias = name };

        if (request.Path is not null)
        {
            var path = Root.Resolve(manifest.Folder, request.Path);
            var isArchive = File.Exists(Root.ToAbsolute(path));
            return isArchive ? null : new PathReference(name, path.Child(PackageJson.FileName));
        }

        // It asks for a member, but has no link to one. With no manifest to point at, the package's own stands in.
        if (request.RequiresMember && request.Name != manifest.Name)
            return new PathReference(request.Name, manifest.Path) { Alias = name, IsUnresolved = true };
        return null;
    }

    /// <summary>
    /// Lists the files without which the package manager refuses to install: for Yarn and Rush the manifest of every
    /// member, and otherwise pnpm's patches.
    /// </summary>
    private IEnumerable<WorkspacePath> ListFilesNeededToInstall(Installation installation)
    {
        var needsEveryMember = installation.Manager == "yarn" || installation.Rush is not null;
        return needsEveryMember ? _manifests.LoadedPaths.Where(installation.HasMember) : installation.ListPatchFiles();
    }

    private IEnumerable<TaskDefinition> DefineTasks(NodePackage package, string? problem)
    {
        var tasks = _tasks.DefineProjectTasks(package);
        return problem is null ? tasks : tasks.Select(task => task with { Action = new BrokenAction(problem) });
    }
}
