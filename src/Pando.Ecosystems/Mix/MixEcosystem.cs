using Pando.Config;
using Pando.Ecosystems.Common;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Mix;

/// <summary>
/// Elixir projects, which Elixir itself evaluates. A project stands alone, or is in a group: an umbrella, which is
/// Mix's own way to hold several applications, or the root of an Elixir Workspace, a monorepo tool.
/// </summary>
internal sealed class MixEcosystem : PathEcosystem
{
    private const int MaxFilesInWarning = 3;

    /// <summary>The config files of Elixir Workspace and of ex_check.</summary>
    private static readonly string[] OtherToolsFiles = [".workspace.exs", ".check.exs"];

    private readonly Toolchain _toolchain = new(
        "Elixir",
        ["elixir", "--version"],
        ["MIX_ENV", "MIX_TARGET", "MIX_TEST_PARTITION", "ERL_COMPILER_OPTIONS"]
    );

    /// <summary>Every evaluated manifest, including the enclosing ones that are no project here.</summary>
    private readonly Dictionary<WorkspacePath, MixFile> _mixFiles = [];

    /// <summary>The projects read so far, for the task finder and the search for lockfile conflicts.</summary>
    private readonly List<MixProject> _projects = [];
    private readonly Lazy<MixReader?> _reader;
    private readonly Lazy<string?> _lockConflicts;
    private readonly MixTaskFinder _taskFinder;

    public MixEcosystem(EcosystemContext context)
        : base(context, ProjectKinds.Mix, MixFile.FileName)
    {
        _reader = new(CreateReader);
        _lockConflicts = new(() => MixLockConflicts.Describe(Root, _projects.Select(project => project.File.Lockfile)));
        _taskFinder = new MixTaskFinder(
            Root,
            CreateScanCache("mix-tasks", MixTaskFinder.Scan),
            () => _reader.Value?.InstalledTasks,
            _projects
        );
    }

    /// <summary>A dependency is declared as <c>{:name, ...}</c>.</summary>
    public override ManifestSyntax Syntax { get; } =
        new(name => $@"(?<=\{{\s*):{name}\b")
        {
            NormalizeVersion = range => VersionRanges.RemoveSpaces(range).Replace("==", ""),
            OtherManifestNames = ["rebar.config", "Makefile", "gleam.toml"],
        };

    public override IReadOnlyList<CacheFolder> CacheFolders => [new(".hex", "HEX_HOME")];

    public override IReadOnlyList<ColourVariable> ColourVariables =>
        [new("ELIXIR_ERL_OPTIONS", "-elixir ansi_enabled true", AppendsToInherited: true)];

    protected override bool SharesBuildFolder => true;

    public override bool IsToolFolder(WorkspacePath folder) =>
        folder.Name is "deps" or "_build" && Files.HasManifest(folder.Parent);

    public override bool IsProject(WorkspacePath manifest) => !MixFileText.Read(Root, manifest, problem: null).IsGroup;

    protected override List<ParsedManifest> ReadManifests(List<WorkspacePath> manifests, DiscoveryRequest search)
    {
        // An umbrella above the workspace, or one that the config ignores, still decides which are its members.
        var enclosing = manifests
            .SelectMany(manifest => Files.GetSearchPaths(manifest.Parent, [MixFile.FileName]))
            .Distinct()
            .Where(Files.IsFile);
        var unread = manifests.Union(enclosing).Where(manifest => !_mixFiles.ContainsKey(manifest)).ToList();
        foreach (var file in Evaluate(unread))
            _mixFiles[file.Manifest] = file;

        WarnOfOtherTools(manifests);
        return manifests.ConvertAll(manifest => ReadManifest(_mixFiles[manifest], search));
    }

    /// <summary>Returns null if Elixir is not installed.</summary>
    private MixReader? CreateReader() =>
        ProgramPath.Find("elixir") is { } elixir
            ? new MixReader(Context, elixir, ToolOutputCache.Load(Context, elixir))
            : null;

    /// <summary>If Elixir is missing, each manifest is read as plain text, and its load error says so.</summary>
    private List<MixFile> Evaluate(List<WorkspacePath> manifests)
    {
        if (manifests.Count == 0)
            return [];
        if (_reader.Value is { } reader)
            return reader.Read(manifests);

        var problem = _toolchain.DescribeMissingProgram("elixir");
        return manifests.ConvertAll(manifest => MixFileText.Read(Root, manifest, problem));
    }

    /// <summary>Warns that other tools' config files are not read, unless the workspace has a pando config.</summary>
    private void WarnOfOtherTools(List<WorkspacePath> manifests)
    {
        var configFiles = manifests
            .Select(manifest => manifest.Parent)
            .Prepend(WorkspacePath.Root)
            .Distinct()
            .SelectMany(folder => OtherToolsFiles.Select(name => folder.Child(name)))
            .Where(Files.IsSource)
            .ToList();
        if (configFiles.Count == 0 || Context.Settings.HasConfigFile)
            return;

        var names = string.Join(" or ", configFiles.Take(MaxFilesInWarning));
        Checkout.Notices.Warn(
            $"pando does not read {names}, so the checks there are not enforced. "
                + $"Write them under 'checks' and 'rules' in {ConfigFiles.WorkspaceFileNames[0]}; "
                + "'pando init' starts one."
        );
    }

    private ParsedManifest ReadManifest(MixFile file, DiscoveryRequest search)
    {
        var group = FindEnclosingGroup(file);

        // Only an umbrella has members, so this is null under the root of an Elixir Workspace.
        var umbrella = group is not null && group.HasMember(file.Manifest) ? group : null;

        // A stray lies under an umbrella that does not list it, and has no lockfile of its own. It is a project only
        // if the config declares it.
        var isStray =
            group is { IsUmbrella: true } && umbrella is null && !Files.IsSource(file.Folder.Child("mix.lock"));

        var project = CreateProject(file);
        if (!isStray || search.DeclaredManifests.Contains(file.Manifest))
            _projects.Add(project);

        var skipReason =
            isStray && !file.IsGroup
                ? $"it is not among the applications that {group!.Manifest} lists, and has no lockfile of its own"
                : null;
        return new ParsedManifest(Describe(project, umbrella, search), skipReason, file.IsGroup);
    }

    private MixFile? FindEnclosingGroup(MixFile file) =>
        Files
            .WalkUp(file.Folder)
            .Skip(1)
            .Select(folder => _mixFiles.GetValueOrDefault(Files.GetManifest(folder)))
            .FirstOrDefault(enclosing => enclosing is { IsGroup: true });

    private DiscoveredProject Describe(MixProject project, MixFile? umbrella, DiscoveryRequest search)
    {
        var file = project.File;
        var tasks = CreateTasks(project);
        var members = file.IsUmbrella ? search.Manifests.Concat(search.FixtureManifests).Where(file.HasMember) : [];

        return new DiscoveredProject(Kind, file.App ?? GetFolderName(file.Manifest), file.Folder, file.Manifest)
        {
            Description = file.DevSettings?["description"]?.Text?.Trim(),
            Tags = [.. file.Tags],
            References = [.. file.PathDependencies.Select(dependency => dependency.Manifest).Union(members)],
            PathReferences = file.PathDependencies,
            EmbeddedProjects = FindRustlerCrates(file),
            Packages = file.Packages,
            LoadError = file.Problem,
            GetProperties = () => [file.DevSettings!],
            ToolFolders = [project.BuildFolder, project.DependencyFolder],
            GetToolCaches = () => GetToolCaches(project),
            ToolClaims = new ToolClaims("mix", tasks.FolderClaims),
            GetTasks = () => DefineTasks(tasks, umbrella),
            GetCoverageSetup = (test, folder) => test.IsBuiltIn ? MixDriver.SetUpCoverage(tasks, folder) : null,
            GetChecks = () => DefineChecks(tasks, umbrella),
            FindUnlistedTask = name => _taskFinder.HasTask(project, name) ? DefineTask(tasks, name) : null,
            GetExternalInputs = () => MixInputs.Find(Files, Checkout.RepositoryRoot, project, umbrella),
        };
    }

    /// <summary>
    /// Mix fetches and compiles whatever is missing, so of all that it writes only a release is an output.
    /// </summary>
    private static GlobSet GetToolCaches(MixProject project) =>
        new(
            [Glob.ForPath(project.BuildFolder), Glob.ForPath(project.DependencyFolder)],
            Excludes: [.. Glob.Parse(project.BuildFolder, "*/rel")]
        );

    /// <summary>Rustler compiles the crates under <c>native/</c> as a part of the project.</summary>
    private WorkspacePath[] FindRustlerCrates(MixFile file)
    {
        if (!file.Packages.Exists(package => package.Name == "rustler"))
            return [];

        var nativeFiles = Checkout.Sources.Listing.GetFilesUnder(file.Folder.Child("native")).ToArray();
        return Array.FindAll(nativeFiles, path => path.Name is "Cargo.toml");
    }

    /// <summary>Each alias is a task. An alias with the name of a built-in task takes that task's place.</summary>
    private IEnumerable<TaskDefinition> DefineTasks(MixTasks tasks, MixFile? umbrella)
    {
        var file = tasks.File;
        string[] builtInNames = file.IsGroup ? [] : ["build", "test", "format"];
        foreach (var name in file.Aliases.Union(builtInNames))
            yield return DefineTask(tasks, name);

        if (file.IsGroup || file.Aliases.Contains(BundleAction.Name))
            yield break;

        var bundle = CreateBundleTask(file.Manifest, (folder, release) =>
            new MixRelease(Root, tasks, CreateUmbrellaTasks(umbrella), release).CreateAction(folder)
        );
        yield return BuildOrder.AddDependencies(bundle);
    }

    private TaskDefinition DefineTask(MixTasks tasks, string name)
    {
        var mixTask = name == "build" && !tasks.File.Aliases.Contains(name) ? "compile" : name;
        return BuildOrder.AddDependencies(new TaskDefinition(name, tasks.CreateAction(mixTask)));
    }

    private IEnumerable<CheckDefinition> DefineChecks(MixTasks tasks, MixFile? umbrella) =>
        new MixChecks(Root, tasks, CreateUmbrellaTasks(umbrella)).DefineAll().Select(BuildOrder.AddDependencies);

    private MixProject CreateProject(MixFile file) => new(file, _mixFiles, Context.Settings.SharedPaths);

    private MixTasks CreateTasks(MixProject project) =>
        new(_toolchain, project, () => new MixConfigFiles(Root, project.File).FindVariables(), RejectLockConflicts);

    private MixTasks? CreateUmbrellaTasks(MixFile? umbrella) =>
        umbrella is null ? null : CreateTasks(CreateProject(umbrella));

    /// <summary>A shared dependency folder can hold only one version of each package.</summary>
    private void RejectLockConflicts()
    {
        var sharedPaths = Context.Settings.SharedPaths;
        if (sharedPaths.DependencyFolder is not { } folder || _lockConflicts.Value is not { } conflicts)
            return;

        throw sharedPaths.Location.CreateError(
            $"the Mix projects cannot share {folder}: {conflicts}. "
                + "Lock one version in both, or remove 'dependencies' from sharedPaths."
        );
    }
}
