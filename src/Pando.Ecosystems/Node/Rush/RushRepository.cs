using Pando.Config.Syntax;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Rush;

/// <summary>
/// A <c>rush.json</c>: its projects, and the files under <c>common</c> that decide what they install.
/// </summary>
internal sealed class RushRepository
{
    public const string FileName = "rush.json";
    private const string CommonConfig = "common/config/rush";
    private const string DefaultSubspace = "default";

    /// <summary>Not <c>repo-state.json</c>, which only holds hashes of these and changes with every package.</summary>
    private static readonly string[] InstallSettings =
    [
        "common-versions.json",
        "pnpm-config.json",
        ".pnpmfile.cjs",
        "pnpmfile.js",
        ".pnpmfile-subspace.cjs",
        ".npmrc",
    ];

    private static readonly RecordShape Project = new(
        new("projectFolder", Shape.Text, IsRequired: true),
        new("subspaceName", Shape.Text),
        new("decoupledLocalDependencies", Shape.Texts),
        new("cyclicDependencyProjects", Shape.Texts)
    )
    {
        IsOpen = true,
    };

    private static readonly RecordShape Whole = new([new KeyShape("projects", new ListShape(Project))])
    {
        IsOpen = true,
    };

    private readonly WorkspaceRoot _root;
    private readonly WorkspacePath _folder;
    private readonly ConfigNode _settings;
    private readonly Dictionary<WorkspacePath, ConfigNode> _projects = [];
    private readonly Dictionary<WorkspacePath, FileGroup> _settingsFiles = [];
    private readonly Dictionary<WorkspacePath, Overrides> _overrides = [];
    private readonly bool _hasSubspaces;

    private RushRepository(WorkspaceRoot root, WorkspacePath folder, ConfigNode settings, bool hasSubspaces)
    {
        _root = root;
        _folder = folder;
        _settings = settings;
        _hasSubspaces = hasSubspaces;
        foreach (var project in settings["projects"]?.Items ?? [])
            _projects[root.Resolve(folder, project["projectFolder"]!.Text!)] = project;
    }

    /// <summary>As <c>rush.json</c> writes them.</summary>
    public string[] ProjectFolders => [.. _projects.Values.Select(project => project["projectFolder"]!.Text!)];

    private string LockfileName
    {
        get
        {
            if (_settings["npmVersion"] is not null)
                return "npm-shrinkwrap.json";
            return _settings["yarnVersion"] is not null ? "yarn.lock" : "pnpm-lock.yaml";
        }
    }

    /// <summary>Null if the folder has no <c>rush.json</c>.</summary>
    /// <exception cref="UsageException">It cannot be read, so that nobody knows the projects.</exception>
    public static RushRepository? Read(WorkspaceRoot root, WorkspacePath folder)
    {
        if (ReadJson(root, folder.Child(FileName)) is not { } settings)
            return null;
        var subspaces = ReadJson(root, folder.Join($"{CommonConfig}/subspaces.json"));
        return new(root, folder, Whole.Check(settings, FileName), subspaces?["subspacesEnabled"]?.Flag == true);
    }

    /// <summary>Whether a project takes another from the registry, though it is in the repository.</summary>
    public bool IsDecoupled(WorkspacePath project, string dependency)
    {
        var entry = _projects.GetValueOrDefault(project);
        var decoupled = entry?["decoupledLocalDependencies"] ?? entry?["cyclicDependencyProjects"];
        return decoupled?.Texts.Contains(dependency) == true;
    }

    public Overrides OverridesOf(WorkspacePath project)
    {
        var config = ConfigFolderOf(project);
        lock (_overrides)
        {
            if (_overrides.TryGetValue(config, out var known))
                return known;

            var settings = ReadJson(_root, config.Child("pnpm-config.json"))
                ?? ReadJson(_root, _folder.Join($"{CommonConfig}/pnpm-config.json"));
            var overrides = new Overrides();
            overrides.AddPnpm(settings?["globalOverrides"]);
            _overrides[config] = overrides;
            return overrides;
        }
    }

    /// <summary>The files that shape the installation of all the projects of one subspace.</summary>
    public FileGroup SettingsFilesOf(WorkspacePath project)
    {
        var config = ConfigFolderOf(project);
        lock (_settingsFiles)
        {
            if (!_settingsFiles.ContainsKey(config))
                _settingsFiles[config] = FindSettingsFiles(config);
            return _settingsFiles[config];
        }
    }

    public IEnumerable<FileSlice> SlicesOf(NodePackage package)
    {
        var project = package.Manifest.Folder;
        yield return new RushSettings(_folder.Child(FileName), package.Installation.FromHere(project));

        // Rush installs in a temporary folder, so the lockfile's paths start there.
        var installFolder = _folder.Join(_hasSubspaces ? $"common/temp/{SubspaceOf(project)}" : "common/temp");
        var importer = new WorkspaceRoot(_root.Absolute(installFolder)).Relative(_root.Absolute(project));
        yield return new RushLockfileSlice(ConfigFolderOf(project).Child(LockfileName), importer, package.Manifest);
    }

    private static ConfigNode? ReadJson(WorkspaceRoot root, WorkspacePath file) =>
        TextFile.TryRead(root.Absolute(file)) is { } text
            ? JsonParser.Parse(new(file.Value, text), lastKeyWins: true)
            : null;

    private string SubspaceOf(WorkspacePath project) =>
        _projects.GetValueOrDefault(project)?["subspaceName"]?.Text ?? DefaultSubspace;

    private WorkspacePath ConfigFolderOf(WorkspacePath project) =>
        _folder.Join(_hasSubspaces ? $"common/config/subspaces/{SubspaceOf(project)}" : CommonConfig);

    private FileGroup FindSettingsFiles(WorkspacePath config)
    {
        var common = _folder.Join(CommonConfig);
        IEnumerable<WorkspacePath> files =
        [
            .. InstallSettings.Select(name => common.Child(name)),
            .. InstallSettings.Select(name => config.Child(name)),
            common.Child("subspaces.json"),
            common.Child("experiments.json"),
        ];

        // Nothing in the repository says which variant is installed, so all of each counts.
        Glob[] folders =
        [
            Glob.Literal(config.Child("variants")),
            Glob.Literal(config.Child("pnpm-patches")),
            Glob.Literal(_folder.Join("common/pnpm-patches")),
        ];
        return new(files, [new(folders, [])]) { IsShared = true };
    }
}
