using Pando.Ecosystems.Common;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Python;

/// <summary>Python projects: members of uv workspaces, and projects that uv, Poetry or an address joins by path.</summary>
internal sealed class PythonEcosystem(EcosystemContext context) : PathEcosystem(context, "python", FileName)
{
    public const string FileName = "pyproject.toml";

    private static readonly string[] Lockfiles = ["uv.lock", "poetry.lock", "pdm.lock"];
    private static readonly string[] Settings =
    [
        ".python-version",
        "uv.toml",
        "poetry.toml",
        "ruff.toml",
        ".ruff.toml",
        "pytest.ini",
        "conftest.py",
        "tox.ini",
        "setup.cfg",
        "mypy.ini",
        ".mypy.ini",
        "pyrightconfig.json",
        ".bandit",
    ];

    private readonly Dictionary<WorkspacePath, PyProject?> _files = [];
    private readonly Dictionary<PyProject, ILookup<string, WorkspacePath>> _members = [];
    private readonly Dictionary<WorkspacePath, List<WorkspacePath>> _references = [];

    public override ManifestSyntax Syntax { get; } =
        new(name =>
            $"""(?i)(?:^[ \t]*|["']|#egg=)(?<!^[ \t]*(?:name|description)[ \t]*=[ \t]*.){name.Replace("-", "[-_.]+")}(?![\w.-])"""
        )
        {
            Name = Requirement.Normalize,
            Version = Requirement.NormalizeRange,
            OtherManifests = ["setup.py", "setup.cfg"],
        };

    private PythonPrograms Programs => field ??= new();

    public override bool IsToolFolder(WorkspacePath folder) => folder.Name is ".venv" or "site-packages";

    public override bool IsProject(WorkspacePath manifest) =>
        File(manifest) is not { IsPackage: false } file
        || Exists(manifest.Parent.Child("setup.py"))
        || !(
            file.ListsMembers
            || Checkout
                .Sources.Listing.Under(manifest.Parent)
                .ToArray()
                .Any(other => other != manifest && IsManifest(other.Name))
        );

    public override PackageReference? PackageIn(Func<byte[]?> manifest) =>
        TomlFile.Of(new(FileName), manifest()) is { } file && new PyProject(Root, new(FileName), file).Name is { } name
            ? new(Requirement.Normalize(name), null)
            : null;

    protected override List<ParsedManifest> Read(List<WorkspacePath> manifests, DiscoveryRequest search) =>
        manifests.ConvertAll(manifest => Read(manifest, search));

    private PyProject? File(WorkspacePath manifest) =>
        _files.TryGetValue(manifest, out var known)
            ? known
            : _files[manifest] = TomlFile.Read(Root, manifest) is { } file ? new(Root, manifest, file) : null;

    private ILookup<string, WorkspacePath> MembersOf(PyProject workspace, DiscoveryRequest search) =>
        _members.TryGetValue(workspace, out var known)
            ? known
            : _members[workspace] = search
                .Manifests.Concat(search.Dormant)
                .Append(workspace.Path)
                .Distinct()
                .Where(workspace.Lists)
                .ToLookup(member => Requirement.Normalize(File(member)?.Name ?? ""));

    private ParsedManifest Read(WorkspacePath manifest, DiscoveryRequest search)
    {
        var project = File(manifest) ?? new(Root, manifest, TomlFile.Of(manifest, [])!);
        var found = new DiscoveredProject(Kind, project.Name ?? FolderName(manifest), project.Folder, manifest);
        if (!IsProject(manifest))
            return new(found, IsGroup: true);

        var above = Upwards(project.Folder).Select(folder => File(ManifestIn(folder))).OfType<PyProject>().ToList();
        var nearest = above.Find(other => other.ListsMembers);
        var workspace = nearest?.Lists(manifest) == true ? nearest : null;
        var resolved = project
            .Requirements.Concat(project.BuildRequirements)
            .Select(requirement => requirement.Name)
            .Distinct()
            .ToDictionary(name => name, name => Places(name, project, workspace, search));

        // A path may also lead to a wheel, or to a package that has only a setup.py.
        var links = resolved
            .SelectMany(pair =>
                pair.Value.Where(place => !Exists(place))
                    .Select(place => new PathReference(pair.Key, ManifestIn(place)))
            )
            .Where(link => link.Manifest != manifest)
            .ToList();
        _references[manifest] = links.ConvertAll(link => link.Manifest);
        var sources = SourcesBelow(project.Folder, search, "{py,pyi}");
        var tasks = new PythonTasks(
            Checkout,
            Programs,
            project,
            workspace,
            () => Listed(project.Folder, sources),
            () =>
                Graphs
                    .Reachable([manifest], next => _references.GetValueOrDefault(next) ?? [])
                    .SelectMany(next =>
                        _files.GetValueOrDefault(next)?.ImportRoots ?? [next.Parent.Child("src"), next.Parent]
                    )
        );
        return new(
            found with
            {
                Description = project.Field("description"),
                Tags = project.Tool?["pando"]?["tags"]?.Texts ?? [],
                References = _references[manifest],
                PathReferences = links,
                EmbeddedProjects = [.. project.Crates],
                MayCycle = true,
                Companions = () => workspace is null ? [] : MembersOf(workspace, search).SelectMany(members => members),
                Packages =
                [
                    .. project
                        .Requirements.Where(requirement => resolved[requirement.Name].Count == 0)
                        .Select(requirement => new PackageReference(requirement.Name, requirement.Range))
                        .Distinct(),
                ],
                Problem = project.File.Problem ?? workspace?.File.Problem ?? Programs.Problem,
                Properties = () => [project.File.Tree],
                Inherits = () => project.RequirementFiles,
                ToolFolders = [project.Folder.Child(".venv"), (workspace ?? project).Folder.Child(".venv")],
                Tasks = () => tasks.All().Select(InOrder),
                GetCoverageSetup = (test, folder) => test.IsBuiltIn ? tasks.Measuring(test, folder) : null,
                Checks = () =>
                    new PythonChecks(tasks, above, name =>
                        Lookups(project.Folder, [name]).Where(Exists).Select(Root.Absolute).FirstOrDefault()
                    )
                        .All()
                        .Select(InOrder),
                ExternalInputs = () =>
                    new(
                        [
                            sources,
                            new(
                                Lookups(project.Folder, Settings)
                                    .Concat(project.RequirementFiles)
                                    .Concat(resolved.Values.SelectMany(places => places).Where(Exists))
                            ),
                        ],
                        [
                            new UvLockSlice(
                                (workspace ?? project).Folder.Child("uv.lock"),
                                Requirement.Normalize(found.Name)
                            ),
                            .. Upwards(project.Folder)
                                .Skip(1)
                                .Select(folder => SettingsIn(ManifestIn(folder), [.. resolved.Keys])),
                        ]
                    ),
            },
            nearest is null
            || workspace is not null
            || Array.Exists(Lockfiles, name => Checkout.Sources.Listing.Contains(project.Folder.Child(name)))
                ? null
                : $"it is not among the members that {nearest.Path} lists, and has no lockfile of its own"
        )
        {
            Siblings = workspace == project ? [.. MembersOf(workspace, search).SelectMany(members => members)] : [],
        };
    }

    /// <summary>What a manifest above a project says to it: the settings of tools, and where its own requirements come from.</summary>
    private static TomlSlice SettingsIn(WorkspacePath manifest, string[] required) =>
        new(manifest, required, tree =>
            [
                .. (tree["tool"]?.Entries ?? [])
                    .Where(tool => tool.Key is not ("uv" or "poetry" or "hatch" or "setuptools" or "pando"))
                    .Select(tool => ($"tool.{tool.Key}", tool.Value)),
                .. (tree["tool"]?["uv"]?.Entries ?? [])
                    .Where(setting => setting.Key is not ("workspace" or "sources"))
                    .Select(setting => ($"tool.uv.{setting.Key}", setting.Value)),
                .. (tree["tool"]?["uv"]?["sources"]?.Entries ?? [])
                    .Where(source => required.Contains(Requirement.Normalize(source.Key)))
                    .Select(source => ($"tool.uv.sources.{source.Key}", source.Value)),
                ("dependency-groups", tree["dependency-groups"]),
                (
                    "project.requires-python",
                    tree["tool"]?["uv"]?["workspace"] is null ? null : tree["project"]?["requires-python"]
                ),
            ]
        );

    /// <summary>The folders or files in the repository that a requirement is taken from. A project's own sources go before its workspace's.</summary>
    private List<WorkspacePath> Places(string name, PyProject project, PyProject? workspace, DiscoveryRequest search)
    {
        var deciding = project.Sources(name).Count > 0 ? project : workspace ?? project;
        var sources = deciding.Sources(name);
        var isMember =
            workspace is not null
            && (sources.Count == 0 || sources.Exists(source => source["workspace"]?.Flag == true));
        return
        [
            .. project
                .Requirements.Where(requirement => requirement.Name == name)
                .Select(requirement => requirement.Path)
                .OfType<string>()
                .Select(path => Root.Resolve(project.Folder, path))
                .Union(
                    sources
                        .Select(source => source["path"]?.Text)
                        .OfType<string>()
                        .Select(path => Root.Resolve(deciding.Folder, path))
                )
                .Union(isMember ? MembersOf(workspace!, search)[name].Select(member => member.Parent) : [])
                .Union(name == Requirement.Normalize(project.Name ?? "") ? [project.Folder] : []),
        ];
    }
}
