using System.Collections.Concurrent;
using Pando.Ecosystems.Common;
using Pando.Ecosystems.Node.Actions;
using Pando.Ecosystems.Node.Imports;
using Pando.Ecosystems.Node.Inputs;
using Pando.Ecosystems.Node.Manifests;
using Pando.Ecosystems.Node.Outputs;
using Pando.Ecosystems.Node.Rush;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Ecosystems.Node;

/// <summary>Packages of npm, pnpm, Yarn and Rush workspaces, and packages that stand alone.</summary>
internal sealed class NodeEcosystem(EcosystemContext context) : Ecosystem
{
    private static readonly TaskDependency[] AfterBuilds = [new("^build", IsOnlyDefault: true)];
    private static readonly TaskDependency[] AfterOwnBuild = [new("build") { MayBeMissing = true }, new("^build")];

    /// <summary>Any of these makes its folder the root of an installation.</summary>
    private static readonly string[] RootMarkers =
    [
        .. Installation.LockfileNames,
        Installation.PnpmFile,
        RushRepository.FileName,
    ];
    private readonly ConcurrentDictionary<WorkspacePath, PackageJson> _manifests = new();
    private readonly Dictionary<WorkspacePath, Installation?> _installations = [];
    private readonly Lazy<Installation?> _outer = new(() => Installation.Above(context.Checkout));

    private Dictionary<WorkspacePath, NodePackage> _packages = [];
    private TypeScriptOutputs _typeScript = new(context.Checkout);

    public override string Kind => ProjectKinds.Node;

    public override ManifestSyntax Syntax { get; } =
        new(name => $$"""["]{{name}}"\s*:(?<=ependencies"\s*:\s*\{[^{}]*)""") { Version = VersionRanges.SemanticRange };

    public override IReadOnlyList<string> ModeVariables => [FrameworkUse.ModeVariable];

    /// <summary>npm and Yarn link a member for a plain range.</summary>
    public override bool LinksByPackageName => !UsesPnpm;

    private bool UsesPnpm => Checkout.Sources.Listing.Contains(new(Installation.PnpmFile));

    private Checkout Checkout => context.Checkout;

    /// <summary>The nearest list of members between the workspace and the top of its repository.</summary>
    private Installation? Outer => _outer.Value;

    public override bool IsManifest(ReadOnlySpan<char> fileName) => ManifestFormats.IsFileName(fileName);

    public override bool IsProject(WorkspacePath manifest) =>
        IsRead(manifest)
        && (InstallationAt(manifest.Parent) is not { MemberList: not null } list || list.Lists(manifest));

    public override PackageReference? PackageIn(Func<byte[]?> manifest)
    {
        if (manifest() is not { } content)
            return null;

        // Only the content is known, and not the file's name.
        var readings = ManifestFormats.FileNames.Select(name => new PackageJson(new(name), content));
        var parsed = readings.FirstOrDefault(reading => reading.Problem is null) ?? readings.First();
        return parsed.Name is { } package ? new(package, parsed.Version) : null;
    }

    public override DiscoveryResult Discover(DiscoveryRequest search)
    {
        var passedOver = new List<SkippedManifest>();
        var packages = new Dictionary<WorkspacePath, NodePackage>();
        var groups = new List<NodePackage>();
        foreach (var manifest in Threads.Map([.. search.Manifests.Concat(search.Dormant).Where(IsRead)], Read))
        {
            var list = FindList(manifest.Path);
            var own = InstallationAt(manifest.Folder);
            var ownLockfile = own == list ? null : own?.Lockfile;
            var isDeclared = search.Declared.Contains(manifest.Path);
            if (list?.Lists(manifest.Path) == true)
            {
                packages[manifest.Path] = new(manifest, list, isMember: true) { OwnLockfile = ownLockfile };
            }
            else if (list is not null && list == own && !isDeclared)
            {
                groups.Add(new(manifest, list, isMember: true) { IsGroup = true });
            }
            else if (list is null || own?.Lockfile is not null || isDeclared)
            {
                packages[manifest.Path] = new(
                    manifest,
                    manifest
                        .Folder.AndAbove()
                        .Select(InstallationAt)
                        .FirstOrDefault(found => found?.Lockfile is not null)
                        ?? own
                        ?? Bare(manifest),
                    isMember: false
                );
            }
            else if (!search.Dormant.Contains(manifest.Path))
            {
                passedOver.Add(
                    new(
                        manifest.Path,
                        $"it is not among the members that {list.MemberList} lists, and has no lockfile of its own"
                    )
                );
            }
        }

        _packages = packages;
        _typeScript = new(Checkout);

        var all = packages.Values.Concat(groups).ToDictionary(package => package.Manifest.Folder);
        var linker = new PackageLinker(Checkout.Root, all);
        foreach (var package in all.Values)
            linker.Link(package);
        var indirect = new IndirectLinks(Checkout, linker);
        foreach (var members in packages.Values.Where(one => one.IsMember).GroupBy(one => one.Installation))
            indirect.Link(members.Key, members);

        var awake = packages.Values.Where(package =>
            !search.Dormant.Contains(package.Manifest.Path) || package.Installation.NamesOutright(package.Manifest.Path)
        );
        var reach = new NodeInputs(Checkout, all, passedOver.Select(passed => Read(passed.Manifest).Name).ToHashSet());
        groups.RemoveAll(group => search.Dormant.Contains(group.Manifest.Path));
        var projects = Graphs
            .Reachable(awake, package => package.Links.Values.Where(linked => !linked.IsGroup))
            .ConvertAll(package => Describe(package, reach, search.Declared.Contains(package.Manifest.Path)));
        return new(projects)
        {
            Skipped =
            [
                .. passedOver,
                .. groups.Select(group => new SkippedManifest(group.Manifest.Path, "it only groups other packages")),
            ],
            WorkspaceTasks =
            [
                .. groups
                    .OrderBy(group => group.Manifest.Path.Value.Length)
                    .SelectMany(group =>
                        Scripts(group)
                            .Select(task =>
                                (
                                    task with
                                    {
                                        Cwd = group.Manifest.Folder,
                                        NeedsId = true,
                                        DependsOn = [],
                                    },
                                    new Lazy<ExternalInputs>(() => reach.Of(group))
                                )
                            )
                    ),
            ],
        };
    }

    /// <summary>Only pnpm reads a <c>package.yaml</c>, and only in place of a <c>package.json</c>.</summary>
    public override string? GuessName(WorkspacePath manifest)
    {
        var hasJson = Checkout.Sources.Listing.Contains(manifest.Parent.Child(PackageJson.FileName));
        var isRead = manifest.Name is PackageJson.FileName || (UsesPnpm && !hasJson);
        return isRead ? base.GuessName(manifest) : null;
    }

    public override IEnumerable<KeyValuePair<Project, ProjectImports>> FollowImports(IProjectFiles workspace) =>
        new ImportGraph(Checkout, workspace).ByProject;

    public override TaskDefinition AddImpliedInputs(TaskDefinition task, Project project)
    {
        FrameworkUse FindOwn() =>
            _packages.GetValueOrDefault(project.Place)?.FindFrameworks(Checkout) ?? FrameworkUse.None;
        return FrameworkInputs.AddTo(task, project, FindOwn, Checkout);
    }

    public override bool IsIncrementalState(WorkspacePath file) =>
        file.Name is "tsbuildinfo.json" || Path.GetExtension(file.Name) is ".tsbuildinfo";

    public override IEnumerable<WorkspacePath> FindIncrementalState(
        WorkspacePath project,
        Func<WorkspacePath, bool> isOwn
    )
    {
        // Templates put it in node_modules/.cache or node_modules/.tmp. The packages beside those hold none.
        bool MayHoldState(WorkspacePath folder) =>
            isOwn(folder) && (!FileListing.IsNeverSource(folder.Parent.Name) || folder.Name is ".cache" or ".tmp");
        return Disk.Walk(Checkout.Root, project, MayHoldState).Where(IsIncrementalState);
    }

    public override IEnumerable<WorkspacePath> FindGeneratedFiles(WorkspacePath project) =>
        new GeneratedPackages(Checkout.Root).FindAbove(project);

    private PackageJson Read(WorkspacePath path) =>
        _manifests.GetOrAdd(path, _ => new(path, Disk.TryRead(Checkout.Root.Absolute(path)) ?? []));

    private Installation Bare(PackageJson manifest) => new(Checkout.Root, manifest.Folder, manifest);

    /// <summary>The nearest installation with a list of members, at or above a manifest.</summary>
    private Installation? FindList(WorkspacePath manifest) =>
        manifest.Parent.AndAbove().Select(InstallationAt).FirstOrDefault(above => above?.MemberList is not null)
        ?? (Outer?.Lists(manifest) == true ? Outer : null);

    /// <summary>Only pnpm reads the other formats, and a <c>package.yaml</c> elsewhere is some other tool's.</summary>
    private bool IsRead(WorkspacePath manifest)
    {
        if (manifest.Name is PackageJson.FileName)
            return true;
        if (FindManifestIn(manifest.Parent) != manifest)
            return false;
        return InstallationAt(manifest.Parent) is { Manager: "pnpm" }
            || (FindList(manifest) is { Manager: "pnpm" } list && list.Lists(manifest));
    }

    private WorkspacePath? FindManifestIn(WorkspacePath folder)
    {
        foreach (var name in ManifestFormats.FileNames)
        {
            var file = folder.Child(name);
            if (!Checkout.Sources.Listing.Contains(file))
                continue;
            if (_manifests.ContainsKey(file) || File.Exists(Checkout.Root.Absolute(file)))
                return file;
        }

        return null;
    }

    /// <summary>Whether a package manager that runs at the workspace's root passes a package over.</summary>
    private bool StandsAlone(NodePackage package)
    {
        var top = InstallationAt(WorkspacePath.Root);
        if (package.Manifest.Folder.IsRoot || (package.IsMember && package.Installation == top))
            return false;
        if (top?.MemberList is not null)
            return !top.Lists(package.Manifest.Path);

        // With no list, only an installation of its own sets it apart from a package at the root.
        return package.Installation is { Lockfile: not null, Folder: { IsRoot: false, IsOutside: false } }
            && _manifests.ContainsKey(new(PackageJson.FileName));
    }

    /// <summary>The installation whose root is this folder, if it has a list of members or a lockfile.</summary>
    private Installation? InstallationAt(WorkspacePath folder)
    {
        if (_installations.TryGetValue(folder, out var known))
            return known;

        var listing = Checkout.Sources.Listing;
        var manifest = FindManifestIn(folder) is { } path ? Read(path) : null;
        var isRoot =
            folder.IsRoot
            || manifest?.Members is not null
            || Array.Exists(RootMarkers, name => listing.Contains(folder.Child(name)));
        var found = isRoot ? new Installation(Checkout.Root, folder, manifest) : null;

        // To pnpm a member's own list means nothing, and to Yarn it is more of the same workspace.
        if (
            found is { Lockfile: null, MemberList.Name: PackageJson.FileName }
            && !folder.IsRoot
            && folder.Parent.AndAbove().Select(InstallationAt).FirstOrDefault(above => above?.MemberList is not null)
                is ({ Manager: "pnpm" } or { IsYarnBerry: true })
                    and var outer
            && outer.Lists(manifest!.Path)
        )
        {
            if (outer.IsYarnBerry)
                outer.Adopt(found);
            found = null;
        }

        if (found?.MemberList is not null && !folder.IsRoot)
        {
            var manifests = listing.Under(folder).ToArray().Where(file => IsManifest(file.Name));
            found.ListsOnlyItself = !manifests.Any(found.Lists);
        }

        return _installations[folder] = (found?.MemberList ?? found?.Lockfile) is null ? null : found;
    }

    private DiscoveredProject Describe(NodePackage package, NodeInputs reach, bool isDeclared)
    {
        var (manifest, links) = (package.Manifest, package.Links);

        // Without its list of members, no package's edges are known.
        var problem = manifest.Problem
            ?? manifest
                .Folder.AndAbove()
                .Select(folder => _manifests.GetValueOrDefault(folder.Child(PackageJson.FileName)))
                .FirstOrDefault(above => above is { HasBrokenMembers: true })
                ?.Problem;
        var name = manifest.Name ?? Path.GetFileName(Checkout.Root.Absolute(manifest.Folder));
        return new(Kind, name, manifest.Folder, manifest.Path)
        {
            Description = manifest.Description,
            Tags = manifest.Tags,
            References = [.. links.Values.Concat(package.IndirectLinks).Select(linked => linked.Manifest.Path)],

            // No manifest has these edges, so a cycle through them is nobody's to mend.
            DevReferences = [.. package.IndirectLinks.Select(linked => linked.Manifest.Path)],
            WeakReferences = package.FindWeakLinks(),
            StandsAlone = !isDeclared && StandsAlone(package),

            EmbeddedProjects = manifest.IsAddon ? [manifest.Folder.Child("Cargo.toml")] : [],
            Packages =
            [
                .. manifest
                    .Dependencies.Where(pair => !links.ContainsKey(pair.Key))
                    .Select(pair => new PackageReference(pair.Key, package.Installation.Range(pair.Key, pair.Value))
                    {
                        Override = package.Installation.Override(manifest, pair.Key),
                        IsPeer = manifest.OnlyPeers.Contains(pair.Key),
                    }),
            ],
            PathReferences =
            [
                .. manifest.Dependencies.Select(pair => LinkOf(package, pair.Key, pair.Value)).OfType<PathReference>(),
            ],
            Properties = () => [manifest.Tree(Checkout.Root)],
            Problem = problem,
            HasUnknownTasks = manifest.Problem is not null,

            // Yarn refuses a lockfile that names a member which is not there, and Rush such a list.
            Companions = () =>
                package.Installation is { Manager: "yarn" } or { Rush: not null }
                    ? _manifests.Keys.Where(package.Installation.Lists)
                    : package.Installation.Patches,
            ExternalInputs = () => reach.Of(package),
            Checks = () => new NodeChecks(package, context, _typeScript).All(),
            GetCoverageSetup = (test, folder) =>
                NodeCoverage.Measuring(test, test.IsBuiltIn ? manifest.Scripts : [], folder),
            Tasks = () =>
                Scripts(package)
                    .Concat(manifest.Scripts.ContainsKey(BundleAction.Name) ? [] : [Bundle(package)])
                    .Select(task => problem is null ? task : task with { Action = new BrokenAction(problem) }),
        };
    }

    /// <summary>Null for a package from a registry, or from an archive.</summary>
    private PathReference? LinkOf(NodePackage package, string name, string written)
    {
        var overriding = package.Installation.Override(package.Manifest, name);
        var leadsAway = overriding is not null && !DependencyRequest.Parse(name, overriding).InWorkspace;
        if (leadsAway && !package.Links.ContainsKey(name))
            return null;

        var request = DependencyRequest.Parse(name, package.Installation.Range(name, written));
        var path = request.Path is null
            ? default(WorkspacePath?)
            : Checkout.Root.Resolve(package.Manifest.Folder, request.Path);
        return package.Links.TryGetValue(name, out var target)
                ? new(request.Name, target.Manifest.Path) { Alias = name }
            : path is { } folder
                ? (File.Exists(Checkout.Root.Absolute(folder)) ? null : new(name, folder.Child(PackageJson.FileName)))
            : request.InWorkspace && request.Name != package.Manifest.Name
                ? new(request.Name, package.Manifest.Path) { Alias = name, IsUnmet = true }
            : null;
    }

    private IEnumerable<TaskDefinition> Scripts(NodePackage package) =>
        package.Manifest.Scripts.Keys.Select(name => new TaskDefinition(
            name,
            new ScriptAction(package, name, context, _typeScript)
        )
        {
            DependsOn = name is "build" or "test" or "lint" or "typecheck" ? AfterBuilds : [],
            ImpliedEnvInputs = package.FindFrameworks(Checkout).Variables,
        });

    private TaskDefinition Bundle(NodePackage package) =>
        new(
            BundleAction.Name,
            new BundleAction(Checkout, package.Manifest.Path, (folder, _) => new PackAction(package, context, folder))
        )
        {
            DependsOn = AfterOwnBuild,
        };
}
