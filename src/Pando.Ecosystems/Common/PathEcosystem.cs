using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Common;

/// <summary>What a manifest says, whether or not it turns out to be a project.</summary>
/// <param name="Found">Its references are to manifests of any standing, and may be to missing ones.</param>
/// <param name="WhyNot">Why it is no project, unless the config declares it.</param>
/// <param name="IsGroup">Whether it only groups the manifests that it references.</param>
internal sealed record ParsedManifest(DiscoveredProject Found, string? WhyNot = null, bool IsGroup = false)
{
    public WorkspacePath Manifest => Found.Manifest!.Value;

    /// <summary>All the members of its workspace. One among fixtures or templates is a project all the same.</summary>
    public IReadOnlyCollection<WorkspacePath> Siblings { get; init; } = [];
}

/// <summary>
/// An ecosystem with one manifest a folder, whose projects refer to each other by path. A project answers for the files and edges
/// of whatever it references that is no project itself.
/// </summary>
internal abstract class PathEcosystem(EcosystemContext context, string kind, string manifestName) : Ecosystem
{
    /// <summary>Folders that a toolchain fills, each with the file that shows it to be that toolchain's.</summary>
    private static readonly (string Name, string Proof)[] ToolFolders =
    [
        ("target", "Cargo.toml"),
        ("_build", "mix.exs"),
        ("deps", "mix.exs"),
        (".venv", ".venv/pyvenv.cfg"),
    ];

    private static readonly TaskDependency[] Builds = [new("^build")];

    private readonly List<SourceScanCache> _scans = [];

    /// <summary>The builds of the dependencies of other kinds. The toolchain sees to those of its own.</summary>
    private readonly TaskDependency[] _otherBuilds =
    [
        new("^build")
        {
            Projects = MapNode.Of(null!, ("kinds", ListNode.Of(null!, ProjectKinds.All.Where(other => other != kind)))),
        },
    ];

    public override string Kind => kind;

    protected EcosystemContext Context => context;

    protected Checkout Checkout => context.Checkout;

    protected WorkspaceRoot Root => context.Checkout.Root;

    /// <summary>Whether its tool builds in the shared folder, where it tells projects apart by their names.</summary>
    protected virtual bool SharesBuildFolder => false;

    public override bool IsManifest(ReadOnlySpan<char> fileName) => fileName.SequenceEqual(manifestName);

    public override DiscoveryResult Discover(DiscoveryRequest search)
    {
        var read = new Dictionary<WorkspacePath, ParsedManifest>();
        var known = search.Manifests.Concat(search.Dormant).ToHashSet();
        bool IsProject(ParsedManifest reading) =>
            known.Contains(reading.Manifest)
            && (search.Declared.Contains(reading.Manifest) || (reading.WhyNot is null && !reading.IsGroup));
        for (var next = search.Manifests.ToList(); next.Count > 0; )
        {
            var readings = Read(next, search);
            readings.ForEach(reading => read[reading.Manifest] = Explained(reading));
            var siblings = readings
                .Select(reading => reading.Siblings)
                .Distinct()
                .SelectMany(members => members)
                .Where(search.Dormant.Contains);
            next =
            [
                .. readings
                    .SelectMany(reading => reading.Found.References)
                    .Union(siblings)
                    .Where(manifest => !read.ContainsKey(manifest) && File.Exists(Root.Absolute(manifest))),
            ];
        }

        if (SharesBuildFolder && context.Settings.SharedPaths.BuildOf(kind) is { } shared)
        {
            RefuseNamesakes(
                Graphs.Reachable(read.Values.Where(IsProject), reading =>
                    reading.Found.References.Select(read.GetValueOrDefault).OfType<ParsedManifest>()
                ),
                shared
            );
        }

        var others = search.Manifests.Select(manifest => read[manifest]).Where(reading => !IsProject(reading)).ToList();
        return new([.. read.Values.Where(IsProject).Select(reading => Absorb(reading, read, IsProject))])
        {
            Skipped =
            [
                .. others.Select(reading => new SkippedManifest(
                    reading.Manifest,
                    reading.WhyNot ?? "it only groups other projects"
                )),
            ],
            WorkspaceTasks =
            [
                .. others
                    .Where(reading => reading.IsGroup)
                    .OrderBy(group => group.Manifest.Value.Length)
                    .SelectMany(group =>
                        group
                            .Found.Tasks()
                            .Select(task =>
                                (
                                    task with
                                    {
                                        Cwd = group.Found.Folder,
                                        NeedsId = true,
                                        DependsOn = [],
                                    },
                                    new Lazy<ExternalInputs>(group.Found.ExternalInputs)
                                )
                            )
                    ),
            ],
        };
    }

    public override void Dispose()
    {
        _scans.ForEach(scan => scan.Dispose());
        base.Dispose();
    }

    /// <summary>A scan whose findings are saved when the command ends.</summary>
    protected SourceScanCache Scan(string stateName, Func<string, IEnumerable<SourceMatch>> scan)
    {
        lock (_scans)
        {
            _scans.Add(new(Checkout, stateName, scan));
            return _scans[^1];
        }
    }

    /// <summary>Gives one reading for each of the manifests.</summary>
    protected abstract List<ParsedManifest> Read(List<WorkspacePath> manifests, DiscoveryRequest search);

    /// <summary>Gives a built-in task the dependencies that its name calls for.</summary>
    protected TaskDefinition InOrder(TaskDefinition task) =>
        task with
        {
            DependsOn = task.Name switch
            {
                "build" => Builds,
                "test" or BundleAction.Name => _otherBuilds,
                _ => [],
            },
        };

    protected CheckDefinition InOrder(CheckDefinition check) =>
        check.Name == CheckNames.Compiler || check.NeedsCompiler ? check with { DependsOn = _otherBuilds } : check;

    protected TaskDefinition Bundle(WorkspacePath manifest, Func<string, ReleaseInfo?, TaskAction> maker) =>
        new(BundleAction.Name, new BundleAction(Checkout, manifest, maker));

    protected WorkspacePath ManifestIn(WorkspacePath folder) => folder.Child(manifestName);

    protected bool HasManifestIn(WorkspacePath folder) => Checkout.Sources.Listing.Contains(ManifestIn(folder));

    protected string FolderName(WorkspacePath manifest) => Path.GetFileName(Root.Absolute(manifest.Parent));

    protected bool Exists(WorkspacePath file) => FileStamp.Following(Root.Absolute(file)).IsFile;

    /// <summary>The folder and those above it, up to the top of the repository.</summary>
    protected IEnumerable<WorkspacePath> Upwards(WorkspacePath folder)
    {
        var top = Checkout.Top.Folder;
        for (
            var above = Root.Absolute(folder);
            above is not null;
            above = above == top ? null : Path.GetDirectoryName(above)
        )
        {
            yield return Root.Relative(above);
        }
    }

    /// <summary>Each place where a tool would look for these files, from a folder upwards.</summary>
    protected IEnumerable<WorkspacePath> Lookups(WorkspacePath folder, string[] names) =>
        Upwards(folder).SelectMany(above => names.Select(name => above.Child(name)));

    /// <summary>The sources with these endings under a project's folder, though a project of another kind holds them.</summary>
    protected FileGroup SourcesBelow(WorkspacePath folder, DiscoveryRequest search, string endings) =>
        new(
            [],
            [
                new(
                    [.. Glob.Parse(folder, $"**/*.{endings}")],
                    [
                        .. search
                            .Manifests.Concat(Checkout.Sparse.Recorded.Keys.Where(place => IsManifest(place.Name)))
                            .Where(other => other.Parent != folder && folder.Holds(other))
                            .Select(other => Glob.Literal(other.Parent)),
                    ]
                ),
            ]
        )
        {
            SourcesOnly = true,
        };

    /// <summary>The files of such a group, as git lists them.</summary>
    protected IEnumerable<WorkspacePath> Listed(WorkspacePath folder, FileGroup group) =>
        Checkout.Sources.Listing.Under(folder).ToArray().Where(group.Matches);

    /// <summary>git cannot say which files are sources in a folder that it ignores, or that lies outside the workspace.</summary>
    protected FileGroup Folder(WorkspacePath folder) =>
        new([], [new([Glob.Literal(folder)], ToolFoldersIn(folder))])
        {
            SourcesOnly = !folder.IsOutside && !Checkout.Sources.Listing.Under(folder).IsEmpty,
        };

    private Glob[] ToolFoldersIn(WorkspacePath folder) =>
        [
            .. ToolFolders
                .Where(tool => Exists(folder.Child(tool.Proof)))
                .Select(tool => folder.Child(tool.Name))
                .Where(filled => !Checkout.Sources.Listing.HoldsTracked(filled))
                .Select(Glob.Literal),
        ];

    private static DiscoveredProject Broken(DiscoveredProject found) =>
        found.Problem is not { } problem
            ? found
            : found with
            {
                Tasks = () => found.Tasks().Select(task => task with { Action = new BrokenAction(problem) }),
                FindTask = name =>
                    found.FindTask(name) is { } task ? task with { Action = new BrokenAction(problem) } : null,
            };

    /// <summary>A toolchain that meets UTF-16 or a byte order mark only complains of a strange character.</summary>
    private ParsedManifest Explained(ParsedManifest reading) =>
        reading.Found.Problem is { } problem
        && Disk.TryRead(Root.Absolute(reading.Manifest)) is [0xFF or 0xFE or 0xEF, ..] bytes
            ? reading with
            {
                Found = reading.Found with
                {
                    Problem =
                        $"{reading.Manifest} {(bytes[0] == 0xEF ? "starts with a byte order mark" : "is saved as UTF-16")}, which its toolchain may refuse. Save it as plain UTF-8.\n{problem}",
                },
            }
            : reading;

    private void RefuseNamesakes(List<ParsedManifest> built, WorkspacePath shared)
    {
        if (
            built
                .Where(reading => !reading.IsGroup)
                .GroupBy(reading => reading.Found.Name)
                .FirstOrDefault(same => same.Count() > 1) is
            { } clash
        )
        {
            throw context.Settings.SharedPaths.Place.Error(
                $"{string.Join(" and ", clash.Select(reading => reading.Manifest).Order())} are both called '{clash.Key}', and would run each other's code in {shared}. Rename one, or remove 'build' from sharedPaths."
            );
        }
    }

    private DiscoveredProject Absorb(
        ParsedManifest reading,
        Dictionary<WorkspacePath, ParsedManifest> read,
        Func<ParsedManifest, bool> isProject
    )
    {
        bool IsOutsider(WorkspacePath manifest) => !read.TryGetValue(manifest, out var other) || !isProject(other);
        var found = reading.Found;
        var reached = Graphs.Reachable(found.References, manifest =>
            IsOutsider(manifest) ? read.GetValueOrDefault(manifest)?.Found.References ?? [] : []
        );
        var outsiders = reached.FindAll(IsOutsider);
        static IEnumerable<WorkspacePath> Firm(DiscoveredProject? of) => of?.References.Except(of.DevReferences) ?? [];
        var firm = Graphs.Reachable(Firm(found), manifest =>
            IsOutsider(manifest) ? Firm(read.GetValueOrDefault(manifest)?.Found) : []
        );
        return Broken(
            found with
            {
                References = reached.FindAll(manifest => !IsOutsider(manifest) && manifest != reading.Manifest),
                DevReferences = [.. reached.Except(firm)],
                ExternalInputs =
                    outsiders.Count == 0
                        ? found.ExternalInputs
                        : () =>
                        {
                            var absorbed = outsiders
                                .Where(manifest => read.GetValueOrDefault(manifest)?.IsGroup != true)
                                .ToList();
                            var reaches = absorbed
                                .Select(read.GetValueOrDefault)
                                .OfType<ParsedManifest>()
                                .Select(other => other.Found.ExternalInputs())
                                .Prepend(found.ExternalInputs())
                                .ToList();
                            return new(
                                [
                                    new(outsiders),
                                    .. absorbed.Select(manifest => Folder(manifest.Parent)),
                                    .. reaches.SelectMany(reach => reach.Groups),
                                ],
                                [.. reaches.SelectMany(reach => reach.Slices)]
                            );
                        },
            }
        );
    }
}
