using Pando.Config.Syntax;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Rush;

/// <summary>
/// A <c>rush.json</c>: its projects, and the files under <c>common</c> that decide what they install. A subspace is a
/// group of projects with a lockfile and settings of its own, which are in its "config folder". Without subspaces, all
/// projects have the same config folder, <c>common/config/rush</c>.
/// </summary>
internal sealed class RushRepository
{
    public const string FileName = "rush.json";
    private const string CommonConfigFolder = "common/config/rush";
    private const string DefaultSubspace = "default";

    /// <summary>
    /// The files in a config folder that affect what is installed. <c>repo-state.json</c> is left out, because it holds
    /// only hashes of other files and changes with every package.
    /// </summary>
    private static readonly string[] SettingsFileNames =
    [
        "common-versions.json",
        "pnpm-config.json",
        ".pnpmfile.cjs",
        "pnpmfile.js",
        ".pnpmfile-subspace.cjs",
        ".npmrc",
    ];

    private static readonly RecordShape ProjectShape = new(
        new KeyShape("projectFolder", Shape.Text, IsRequired: true),
        new KeyShape("subspaceName", Shape.Text),
        new KeyShape("decoupledLocalDependencies", Shape.Texts),
        new KeyShape("cyclicDependencyProjects", Shape.Texts)
    )
    {
        AllowsUnknownKeys = true,
    };

    private static readonly RecordShape FileShape = new([new KeyShape("projects", new ListShape(ProjectShape))])
    {
        AllowsUnknownKeys = true,
    };

    private readonly WorkspaceRoot _root;
    private readonly WorkspacePath _folder;
    private readonly ConfigNode _rushJson;
    private readonly bool _hasSubspaces;
    private readonly Dictionary<WorkspacePath, ConfigNode> _entriesByProjectFolder = [];
    private readonly Dictionary<WorkspacePath, FileGroup> _settingsFilesByConfigFolder = [];
    private readonly Dictionary<WorkspacePath, Overrides> _overridesByConfigFolder = [];

    private RushRepository(WorkspaceRoot root, WorkspacePath folder, ConfigNode rushJson, bool hasSubspaces)
    {
        _root = root;
        _folder = folder;
        _rushJson = rushJson;
        _hasSubspaces = hasSubspaces;
        foreach (var entry in rushJson["projects"]?.Items ?? [])
            _entriesByProjectFolder[root.Resolve(folder, GetProjectFolder(entry))] = entry;
    }

    /// <summary>The projects' folders, as <c>rush.json</c> writes them.</summary>
    public string[] ProjectFolders => [.. _entriesByProjectFolder.Values.Select(GetProjectFolder)];

    private string LockfileName
    {
        get
        {
            if (_rushJson["npmVersion"] is not null)
                return "npm-shrinkwrap.json";
            return _rushJson["yarnVersion"] is not null ? "yarn.lock" : "pnpm-lock.yaml";
        }
    }

    /// <summary>Returns null if the folder has no <c>rush.json</c>.</summary>
    /// <exception cref="UsageException">The file is not valid, so the projects are unknown.</exception>
    public static RushRepository? Read(WorkspaceRoot root, WorkspacePath folder)
    {
        if (ReadJson(root, folder.Child(FileName)) is not { } rushJson)
            return null;

        var subspaces = ReadJson(root, folder.Join($"{CommonConfigFolder}/subspaces.json"));
        var hasSubspaces = subspaces?["subspacesEnabled"]?.Boolean == true;
        return new RushRepository(root, folder, FileShape.Validate(rushJson, FileName), hasSubspaces);
    }

    /// <summary>Whether a project takes a dependency from the registry, although it is in the repository.</summary>
    public bool IsDecoupled(WorkspacePath projectFolder, string dependency)
    {
        var entry = _entriesByProjectFolder.GetValueOrDefault(projectFolder);

        // The second key is the older name of the first.
        var decoupled = entry?["decoupledLocalDependencies"] ?? entry?["cyclicDependencyProjects"];
        return decoupled?.Texts.Contains(dependency) == true;
    }

    /// <summary>Returns the overrides of the project's subspace.</summary>
    public Overrides GetOverrides(WorkspacePath projectFolder) =>
        GetOrRead(_overridesByConfigFolder, GetConfigFolder(projectFolder), ReadOverrides);

    /// <summary>Returns the files that affect the installation of every project in the project's subspace.</summary>
    public FileGroup GetSettingsFiles(WorkspacePath projectFolder) =>
        GetOrRead(_settingsFilesByConfigFolder, GetConfigFolder(projectFolder), ListSettingsFiles);

    /// <summary>Returns the parts of <c>rush.json</c> and of the lockfile that matter to one package.</summary>
    public IEnumerable<FileSlice> CreateSlices(NodePackage package)
    {
        var projectFolder = package.Manifest.Folder;
        yield return new RushJsonSlice(_folder.Child(FileName), package.Installation.ToRelativePath(projectFolder));

        // Rush installs in a temporary folder, so the lockfile's paths start there.
        var installFolder = _folder.Join(_hasSubspaces ? $"common/temp/{GetSubspace(projectFolder)}" : "common/temp");
        var installRoot = new WorkspaceRoot(_root.ToAbsolute(installFolder));
        var pathInLockfile = installRoot.ToRelative(_root.ToAbsolute(projectFolder));
        var lockfile = GetConfigFolder(projectFolder).Child(LockfileName);
        yield return new RushLockfileSlice(lockfile, pathInLockfile, package.Manifest);
    }

    /// <summary>Reads a value once for each subspace, however many threads ask for it.</summary>
    private static T GetOrRead<T>(
        Dictionary<WorkspacePath, T> cache,
        WorkspacePath configFolder,
        Func<WorkspacePath, T> read
    )
    {
        lock (cache)
        {
            if (!cache.TryGetValue(configFolder, out var value))
            {
                value = read(configFolder);
                cache[configFolder] = value;
            }

            return value;
        }
    }

    private static ConfigNode? ReadJson(WorkspaceRoot root, WorkspacePath file)
    {
        if (root.TryReadText(file) is not { } text)
            return null;
        return JsonParser.Parse(new SourceFile(file.Value, text), lastKeyWins: true);
    }

    private static string GetProjectFolder(ConfigNode entry) => entry["projectFolder"]!.Text!;

    private string GetSubspace(WorkspacePath projectFolder) =>
        _entriesByProjectFolder.GetValueOrDefault(projectFolder)?["subspaceName"]?.Text ?? DefaultSubspace;

    private WorkspacePath GetConfigFolder(WorkspacePath projectFolder) =>
        _folder.Join(_hasSubspaces ? $"common/config/subspaces/{GetSubspace(projectFolder)}" : CommonConfigFolder);

    private Overrides ReadOverrides(WorkspacePath configFolder)
    {
        var pnpmConfig = ReadJson(_root, configFolder.Child("pnpm-config.json"))
            ?? ReadJson(_root, _folder.Join($"{CommonConfigFolder}/pnpm-config.json"));

        var overrides = new Overrides();
        overrides.AddPnpm(pnpmConfig?["globalOverrides"]);
        return overrides;
    }

    private FileGroup ListSettingsFiles(WorkspacePath configFolder)
    {
        var commonFolder = _folder.Join(CommonConfigFolder);
        IEnumerable<WorkspacePath> files =
        [
            .. SettingsFileNames.Select(name => commonFolder.Child(name)),
            .. SettingsFileNames.Select(name => configFolder.Child(name)),
            commonFolder.Child("subspaces.json"),
            commonFolder.Child("experiments.json"),
        ];

        // A variant is an alternative set of dependencies, chosen with "rush install --variant". Nothing in the
        // repository says which one is installed, so every variant counts.
        Glob[] folders =
        [
            Glob.ForPath(configFolder.Child("variants")),
            Glob.ForPath(configFolder.Child("pnpm-patches")),
            Glob.ForPath(_folder.Join("common/pnpm-patches")),
        ];
        return new FileGroup(files, [new GlobSet(folders, [])]) { IsShared = true };
    }
}
