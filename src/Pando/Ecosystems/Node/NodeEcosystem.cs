using System.Collections.Concurrent;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Tasks;
using Semver;

namespace Pando.Ecosystems.Node;

/// <summary>Packages of npm, pnpm and Yarn workspaces, and packages that stand alone.</summary>
internal sealed class NodeEcosystem(EcosystemContext context) : IEcosystem
{
    private static readonly TaskDependency[] AfterBuilds = [new("^build", IsOnlyDefault: true)];
    private static readonly TaskDependency[] AfterOwnBuild = [new("build") { MayBeMissing = true }, new("^build")];
    private readonly ConcurrentDictionary<WorkspacePath, PackageJson> _manifests = new();
    private readonly Dictionary<WorkspacePath, Installation?> _installations = [];
    private readonly Lazy<Installation?> _outer = new(() => Installation.Above(context.Checkout));

    public string Kind => "node";

    public Dialect Dialect { get; } = new(name => $$"""["]{{name}}"\s*:(?<=ependencies"\s*:\s*\{[^{}]*)""") { Version = Dialect.SemanticRange };

    private Checkout Checkout => context.Checkout;

    /// <summary>The nearest list of members between the workspace and the top of its repository.</summary>
    private Installation? Outer => _outer.Value;

    public bool IsManifest(ReadOnlySpan<char> fileName) => fileName is PackageJson.FileName;

    public bool IsProject(WorkspacePath manifest) => InstallationAt(manifest.Parent) is not { MemberList: not null } list || list.Lists(manifest);

    public Package? PackageIn(Func<byte[]?> manifest) =>
        manifest() is { } content && new PackageJson(new(PackageJson.FileName), content) is { Name: { } name } parsed ? new(name, parsed.Version) : null;

    public Findings Discover(Search search)
    {
        var passedOver = new List<PassedOver>();
        var packages = new Dictionary<WorkspacePath, NodePackage>();
        var groups = new List<NodePackage>();
        foreach (var manifest in Threads.Map([.. search.Manifests, .. search.Dormant], Read))
        {
            var list = manifest.Folder.AndAbove().Select(InstallationAt).FirstOrDefault(installation => installation?.MemberList is not null)
                ?? (Outer?.Lists(manifest.Path) == true ? Outer : null);
            var own = InstallationAt(manifest.Folder);
            var isDeclared = search.Declared.Contains(manifest.Path);
            if (list?.Lists(manifest.Path) == true)
                packages[manifest.Path] = new(manifest, list, isMember: true);
            else if (list is not null && list == own && !isDeclared)
                groups.Add(new(manifest, list, isMember: true) { IsGroup = true });
            else if (list is null || own?.Lockfile is not null || isDeclared)
                packages[manifest.Path] = new(manifest, manifest.Folder.AndAbove().Select(InstallationAt).FirstOrDefault(found => found?.Lockfile is not null) ?? own ?? Bare(manifest), isMember: false);
            else if (!search.Dormant.Contains(manifest.Path))
                passedOver.Add(new(manifest.Path, $"it is not among the members that {list.MemberList} lists, and has no lockfile of its own"));
        }

        var all = packages.Values.Concat(groups).ToDictionary(package => package.Manifest.Path);
        var members = all.Values.Where(package => package.IsMember && package.Manifest.Name is not null).ToLookup(package => (package.Installation, package.Manifest.Name!));
        foreach (var package in all.Values)
            Link(package, all, members);

        var awake = packages.Values.Where(package => !search.Dormant.Contains(package.Manifest.Path) || package.Installation.NamesOutright(package.Manifest.Path));
        var reach = new NodeReach(Checkout, all, passedOver.Select(passed => Read(passed.Manifest).Name).ToHashSet());
        groups.RemoveAll(group => search.Dormant.Contains(group.Manifest.Path));
        return new([.. Graphs.Reachable(awake, package => package.Links.Values.Where(linked => !linked.IsGroup)).Select(package => Describe(package, reach))])
        {
            PassedOver = [.. passedOver, .. groups.Select(group => new PassedOver(group.Manifest.Path, "it only groups other packages"))],
            WorkspaceTasks = [.. groups.OrderBy(group => group.Manifest.Path.Value.Length).SelectMany(group => Scripts(group).Select(task =>
                (task with { Cwd = group.Manifest.Folder, NeedsId = true, DependsOn = [] }, new Lazy<Reach>(() => reach.Of(group)))))],
        };
    }

    public void Dispose()
    {
    }

    private PackageJson Read(WorkspacePath path) => _manifests.GetOrAdd(path, _ => new(path, Disk.TryRead(Checkout.Root.Absolute(path)) ?? []));

    private Installation Bare(PackageJson manifest) => new(Checkout.Root, manifest.Folder, manifest);

    /// <summary>The installation whose root is this folder, if it has a list of members or a lockfile.</summary>
    private Installation? InstallationAt(WorkspacePath folder)
    {
        if (_installations.TryGetValue(folder, out var known))
            return known;

        var listing = Checkout.Sources.Listing;
        var manifest = listing.Contains(folder.Child(PackageJson.FileName)) && File.Exists(Checkout.Root.Absolute(folder.Child(PackageJson.FileName)))
            ? Read(folder.Child(PackageJson.FileName))
            : null;
        var isRoot = folder.IsRoot || manifest?.Members is not null || Installation.LockfileNames.Append(Installation.PnpmFile).Any(name => listing.Contains(folder.Child(name)));
        var found = isRoot ? new Installation(Checkout.Root, folder, manifest) : null;

        // To pnpm a member's own list means nothing, and to Yarn it is more of the same workspace.
        if (found is { Lockfile: null, MemberList.Name: PackageJson.FileName } && !folder.IsRoot
            && folder.Parent.AndAbove().Select(InstallationAt).FirstOrDefault(above => above?.MemberList is not null) is ({ Manager: "pnpm" } or { IsYarnBerry: true }) and var outer && outer.Lists(manifest!.Path))
        {
            if (outer.IsYarnBerry)
                outer.Adopt(found);
            found = null;
        }

        if (found?.MemberList is not null && !folder.IsRoot)
            found.ListsOnlyItself = !listing.Under(folder).ToArray().Any(file => file.Name is PackageJson.FileName && found.Lists(file));
        return _installations[folder] = (found?.MemberList ?? found?.Lockfile) is null ? null : found;
    }

    private void Link(NodePackage package, Dictionary<WorkspacePath, NodePackage> all, ILookup<(Installation, string), NodePackage> members)
    {
        NodePackage? Find(DependencyRequest request, WorkspacePath from) =>
            request.Path is { } path ? all.GetValueOrDefault(Checkout.Root.Resolve(from, path).Child(PackageJson.FileName))
            : !package.IsMember || request.Range is null ? null
            : members[(package.Installation, request.Name)].OrderBy(member => !Satisfies(member.Manifest, request.Range))
                .FirstOrDefault(member => request.InWorkspace || (!member.IsGroup && package.Installation.LinksByRange && (Satisfies(member.Manifest, request.Range) || (request.Range == "latest" && package.Installation.Manager == "pnpm"))));

        foreach (var (name, written) in package.Manifest.Dependencies)
        {
            // An override may lead into the workspace too, by a path from its root.
            var forced = package.Installation.Override(name) is { } range && DependencyRequest.Parse(name, range) is ({ InWorkspace: true } or { Path: not null }) and var local ? Find(local, package.Installation.Folder) : null;
            var target = forced ?? Find(DependencyRequest.Parse(name, package.Installation.Range(name, written)), package.Manifest.Folder);
            if (target is not null && target != package)
                package.Links[name] = target;
        }
    }

    private static bool Satisfies(PackageJson member, string range) => range is "*" or "" || range == member.Version || member.Problem is not null
        || (SemVersionRange.TryParseNpm(range, out var allowed) && SemVersion.TryParse(member.Version, SemVersionStyles.Any, out var version) && allowed.Contains(version));

    private FoundProject Describe(NodePackage package, NodeReach reach)
    {
        var (manifest, links) = (package.Manifest, package.Links);

        // Without its list of members, no package's edges are known.
        var problem = manifest.Problem ?? manifest.Folder.AndAbove().Select(folder => _manifests.GetValueOrDefault(folder.Child(PackageJson.FileName)))
            .FirstOrDefault(above => above is { HasBrokenMembers: true })?.Problem;
        var name = manifest.Name ?? Path.GetFileName(Checkout.Root.Absolute(manifest.Folder));
        return new(Kind, name, manifest.Folder, manifest.Path)
        {
            Description = manifest.Description,
            Tags = manifest.Tags,
            References = [.. links.Values.Select(linked => linked.Manifest.Path)],
            Crates = manifest.IsAddon ? [manifest.Folder.Child("Cargo.toml")] : [],
            Packages = [.. manifest.Dependencies.Where(pair => !links.ContainsKey(pair.Key)).Select(pair => new Package(pair.Key, package.Installation.Range(pair.Key, pair.Value))
            {
                Override = package.Installation.Override(pair.Key),
                IsPeer = manifest.OnlyPeers.Contains(pair.Key),
            })],
            Links = [.. manifest.Dependencies.Select(pair => LinkOf(package, pair.Key, pair.Value)).OfType<Link>()],
            Properties = () => [manifest.Tree(Checkout.Root)],
            Problem = problem,
            HasUnknownTasks = manifest.Problem is not null,

            // Yarn refuses a lockfile that names a member which is not there.
            Companions = () => package.Installation.Manager == "yarn" ? _manifests.Keys.Where(package.Installation.Lists) : package.Installation.Patches,
            Reach = () => reach.Of(package),
            Checks = () => new NodeChecks(package, context).All(),
            Instrument = (test, folder) => NodeCoverage.Measuring(test, test.IsBuiltIn ? manifest.Scripts : [], folder),
            Tasks = () => Scripts(package).Concat(manifest.Scripts.ContainsKey(BundleAction.Name) ? [] : [Bundle(package)]).Select(task => problem is null ? task : task with { Action = new BrokenAction(problem) }),
        };
    }

    /// <summary>Null for a package from a registry, or from an archive.</summary>
    private Link? LinkOf(NodePackage package, string name, string written)
    {
        var request = DependencyRequest.Parse(name, package.Installation.Range(name, written));
        var path = request.Path is null ? default(WorkspacePath?) : Checkout.Root.Resolve(package.Manifest.Folder, request.Path);
        return package.Links.TryGetValue(name, out var target) ? new(request.Name, target.Manifest.Path) { Alias = name }
            : path is { } folder ? (File.Exists(Checkout.Root.Absolute(folder)) ? null : new(name, folder.Child(PackageJson.FileName)))
            : request.InWorkspace && request.Name != package.Manifest.Name ? new(request.Name, package.Manifest.Path) { Alias = name, IsUnmet = true }
            : null;
    }

    private IEnumerable<TaskDefinition> Scripts(NodePackage package) => package.Manifest.Scripts.Keys.Select(name =>
        new TaskDefinition(name, new ScriptAction(package, name, context)) { DependsOn = name is "build" or "test" or "lint" or "typecheck" ? AfterBuilds : [] });

    private TaskDefinition Bundle(NodePackage package) =>
        new(BundleAction.Name, new BundleAction(Checkout, package.Manifest.Path, (folder, _) => new PackAction(package, context, folder))) { DependsOn = AfterOwnBuild };
}
