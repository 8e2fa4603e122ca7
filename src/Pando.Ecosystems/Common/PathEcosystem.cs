using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Common;

/// <summary>
/// The base of Cargo, Go, Mix and Python, which have one manifest per folder, and whose projects refer to each other by
/// path. A subclass reads manifests. This class follows their references, and <see cref="ManifestGraph"/> decides which
/// of them are projects. A manifest that only groups others, such as a Mix umbrella, is called a group.
/// </summary>
internal abstract class PathEcosystem(EcosystemContext context, string kind, string manifestName) : Ecosystem
{
    private readonly List<SourceScanCache> _scanCaches = [];

    public override string Kind => kind;

    protected EcosystemContext Context => context;

    protected Checkout Checkout => context.Checkout;

    protected WorkspaceRoot Root => context.Checkout.Root;

    protected FileFinder Files { get; } = new(context.Checkout, manifestName);

    protected BuildOrder BuildOrder { get; } = new(kind);

    /// <summary>
    /// Whether its tool builds in the one folder that the config's <c>sharedPaths.build</c> may name. The tool tells
    /// projects apart by name there, so two projects must not have the same name.
    /// </summary>
    protected virtual bool SharesBuildFolder => false;

    public override bool IsManifest(ReadOnlySpan<char> fileName) => Files.IsManifest(fileName);

    public override DiscoveryResult Discover(DiscoveryRequest search)
    {
        var graph = ReadGraph(search);
        if (SharesBuildFolder && context.Settings.SharedPaths.GetBuildFolder(kind) is { } buildFolder)
            RejectDuplicateNames(graph.FindBuiltManifests(), buildFolder);

        var skipped = graph.FindSkipped();
        return new DiscoveryResult(graph.CreateProjects())
        {
            SkippedManifests = skipped.ConvertAll(DescribeSkipped),
            WorkspaceTasks = GetGroupTasks(skipped),
        };
    }

    public override void Dispose()
    {
        foreach (var cache in _scanCaches)
            cache.Dispose();

        base.Dispose();
    }

    /// <summary>
    /// Returns one result for each manifest. It is called again for any new manifests that the results refer to.
    /// </summary>
    protected abstract List<ParsedManifest> ReadManifests(List<WorkspacePath> manifests, DiscoveryRequest search);

    /// <summary>Creates a cache of what a scanner finds in source files. It is saved when the command ends.</summary>
    protected SourceScanCache CreateScanCache(string stateName, Func<string, IEnumerable<SourceMatch>> scan)
    {
        var cache = new SourceScanCache(Checkout, stateName, scan);
        lock (_scanCaches)
            _scanCaches.Add(cache);

        return cache;
    }

    /// <summary>Creates the <c>bundle</c> task. See <see cref="BundleAction"/> for the parameters.</summary>
    protected TaskDefinition CreateBundleTask(
        WorkspacePath manifest,
        Func<string, ReleaseInfo?, TaskAction> createAction
    ) => new(BundleAction.Name, new BundleAction(Checkout, manifest, createAction));

    protected string GetFolderName(WorkspacePath manifest) => Path.GetFileName(Root.ToAbsolute(manifest.Parent));

    private static SkippedManifest DescribeSkipped(ParsedManifest parsed) =>
        new(parsed.Manifest, parsed.SkipReason ?? "it only groups other projects");

    /// <summary>A group's own tasks, such as a Mix umbrella's aliases, become tasks of the workspace.</summary>
    private static List<WorkspaceScript> GetGroupTasks(List<ParsedManifest> skipped)
    {
        // The shortest path comes first, so an outer group comes before those inside it.
        var groups = skipped.Where(parsed => parsed.IsGroup).OrderBy(parsed => parsed.Manifest.Value.Length);

        var tasks = new List<WorkspaceScript>();
        foreach (var group in groups.Select(parsed => parsed.Project))
        {
            foreach (var task in group.GetTasks())
            {
                var workspaceTask = task with { Cwd = group.Folder, RequiresFullId = true, DependsOn = [] };
                tasks.Add(new WorkspaceScript(workspaceTask, new Lazy<ExternalInputs>(group.GetExternalInputs)));
            }
        }

        return tasks;
    }

    /// <summary>Reads the requested manifests, then those that they lead to, until there are no new ones.</summary>
    private ManifestGraph ReadGraph(DiscoveryRequest search)
    {
        var graph = new ManifestGraph(search, Files);
        var pending = search.Manifests.ToList();
        while (pending.Count > 0)
        {
            var batch = ReadManifests(pending, search);
            foreach (var parsed in batch)
                graph.Add(AddEncodingHint(parsed));

            // A manifest among test fixtures is not requested, but is read if a workspace lists it as a member. Members
            // of one workspace may all hold the same list object, so Distinct avoids walking it once for each.
            var membersInFixtures = batch
                .Select(parsed => parsed.WorkspaceMembers)
                .Distinct()
                .SelectMany(members => members)
                .Where(search.FixtureManifests.Contains);
            pending = batch
                .SelectMany(parsed => parsed.Project.References)
                .Union(membersInFixtures)
                .Where(manifest => !graph.Contains(manifest) && File.Exists(Root.ToAbsolute(manifest)))
                .Select(Checkout.Sources.Listing.GetSpelling)
                .ToList();
        }

        return graph;
    }

    /// <summary>
    /// If a manifest failed to load, and is UTF-16 or has a byte order mark, says so in its error. The toolchain's own
    /// message only complains of a strange character.
    /// </summary>
    private ParsedManifest AddEncodingHint(ParsedManifest parsed)
    {
        if (parsed.Project.LoadError is null)
            return parsed;

        // These are the first bytes of the byte order marks of UTF-8 and of UTF-16.
        var encodingFault = Root.TryRead(parsed.Manifest) switch
        {
            [0xEF, ..] => "starts with a byte order mark",
            [0xFF or 0xFE, ..] => "is saved as UTF-16",
            _ => null,
        };
        if (encodingFault is null)
            return parsed;

        var problem =
            $"{parsed.Manifest} {encodingFault}, which its toolchain may refuse. "
            + $"Save it as plain UTF-8.\n{parsed.Project.LoadError}";
        return parsed with { Project = parsed.Project with { LoadError = problem } };
    }

    private void RejectDuplicateNames(List<ParsedManifest> builtManifests, WorkspacePath buildFolder)
    {
        var duplicates = builtManifests
            .Where(parsed => !parsed.IsGroup)
            .GroupBy(parsed => parsed.Project.Name, PathCase.Comparer)
            .FirstOrDefault(sameName => sameName.Count() > 1);
        if (duplicates is null)
            return;

        var manifests = string.Join(" and ", duplicates.Select(parsed => parsed.Manifest).Order());
        throw context.Settings.SharedPaths.Location.CreateError(
            $"{manifests} are both called '{duplicates.Key}', and would run each other's code in {buildFolder}. "
                + "Rename one, or remove 'build' from sharedPaths."
        );
    }
}
