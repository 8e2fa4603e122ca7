using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Config;
using Pando.Ecosystems;
using Pando.Ecosystems.Commands;
using Pando.Ecosystems.DotNet.Workers;
using Pando.Engine.Changes;
using Pando.Engine.Selection;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Reporting.Terminal;

namespace Pando.Cli;

/// <summary>
/// One invocation of pando, and the place where the layers are joined. Each stage is worked out when a command first
/// asks for it: the folder, the checkout, the settings, the workspace, and the impact of the changes.
/// </summary>
internal sealed class Session : IDisposable
{
    // Set only in a copy of a session: see CreateCopy and CreateForWatchRound.
    private ConfigNode? _extraSettings;
    private Dictionary<string, string> _extraVariables = [];
    private FileListing? _listing;
    private WorkerPool? _workerPool;

    // The stages, each null until it is first needed.
    private Checkout? _checkout;
    private Workspace? _workspace;
    private Lazy<ChangeSet>? _changes;
    private ChangeImpact? _impact;

    public Session(ParseResult flags, IReadOnlyList<string> trailingArguments, Screen screen, Timeline timeline)
    {
        Flags = flags;
        TrailingArguments = trailingArguments;
        Screen = screen;
        Timeline = timeline;
        Notices = new Notices(screen.ShowNotice) { Level = GlobalFlags.GetLogLevel(flags) ?? LogLevel.Warn };
        Criteria = SelectionFlags.GetCriteria(flags);
        MustAgreeAcrossMachines = SelectionFlags.HasPartitions(flags);
    }

    public ParseResult Flags { get; }

    /// <summary>What follows <c>--</c>.</summary>
    public IReadOnlyList<string> TrailingArguments { get; }

    public Screen Screen { get; }

    public Timeline Timeline { get; }

    public Notices Notices { get; }

    public SelectionCriteria Criteria { get; private init; }

    /// <summary>
    /// Whether other machines must select the same projects, so that what only this checkout has observed cannot count.
    /// </summary>
    public bool MustAgreeAcrossMachines { get; set; }

    public bool WantsJson => Flags.GetValue(GlobalFlags.Json);

    public Checkout Checkout => _checkout ??= Checkout.Open(Folder, Notices, Timeline, _listing);

    public WorkspaceSettings Settings => field ??= Timeline.Measure("read the config", LoadSettings);

    public Workspace Workspace => _workspace ??= OpenWorkspace();

    /// <summary>What the changes in git affect. The first use also prints the range of those changes.</summary>
    public ChangeImpact Impact => _impact ??= FindImpact();

    /// <summary>The impact, if the flags select by it or ask to see it.</summary>
    public ChangeImpact? ShownImpact => WantsStatus ? Impact : null;

    public ProjectFilter Filter => new(Workspace, () => Impact);

    /// <summary>Whether the flags need each project's status: modified, affected or unaffected.</summary>
    private bool WantsStatus => Criteria.FiltersByStatus || Flags.GetValue(SelectionFlags.ShowStatus);

    private bool HasBaseOrHeadFlag => SelectionFlags.GetRange(Flags) is not (null, null);

    /// <summary>The workspace's root. A command that creates a workspace sets it.</summary>
    public string Folder
    {
        get => field ??= Disk.GetRealPath(FindFolder());
        set;
    }

    /// <summary>A session of the same command line that reads the files again, and prints nothing.</summary>
    public Session CreateQuietCopy() =>
        new(Flags, TrailingArguments, Screen.CreateSilent(), Timeline) { Folder = Folder };

    /// <summary>
    /// A session of the same command line, with more settings and variables. Flags still override both.
    /// </summary>
    public Session CreateCopy(ConfigNode? settings, Dictionary<string, string> variables) =>
        new(Flags, TrailingArguments, Screen, Timeline)
        {
            Folder = Folder,
            _extraSettings = settings,
            _extraVariables = variables,
        };

    /// <summary>
    /// A session of the same command line for one round of <c>pando watch</c>. It reuses the MSBuild workers, and the
    /// listing of files if one is given. After the first round it ignores <c>--affected</c> and <c>--modified</c>,
    /// because the watched edits decide what runs.
    /// </summary>
    public Session CreateForWatchRound(WorkerPool workerPool, FileListing? listing, bool isFirst) =>
        new(Flags, TrailingArguments, Screen, new Timeline())
        {
            Folder = Folder,
            Criteria = isFirst ? Criteria : Criteria with { Affected = false, Modified = false },
            _listing = listing,
            _workerPool = workerPool,
        };

    /// <summary>
    /// Reads the projects again after their packages were restored. The earlier workspace must not be used any more.
    /// </summary>
    public void Reopen()
    {
        _workspace = Workspace.Reopen();
        _impact = null;
    }

    /// <summary>The selected projects of this partition, sorted by name.</summary>
    public List<Project> SelectProjects() => KeepPartition(Filter.Select(Criteria));

    /// <summary>Those of the projects that <c>--partition</c> gives to this machine.</summary>
    public List<Project> KeepPartition(List<Project> projects) =>
        Criteria.Partition.Pick(projects, project => project.Name);

    /// <summary>
    /// The impact, or null if git cannot tell it or everything counts as modified. With <c>--base</c> or <c>--head</c>,
    /// a failure is still an error.
    /// </summary>
    public ChangeImpact? TryGetImpact()
    {
        try
        {
            return StartFindingChanges().Value.Range.IsEverything ? null : Impact;
        }
        catch (UsageException error) when (!HasBaseOrHeadFlag)
        {
            Notices.Debug($"changes are not shown: {error.Message}");
            return null;
        }
    }

    /// <summary>Says that there was nothing to do. Under <c>--json</c> that goes to standard error.</summary>
    public void ReportEmpty(string message)
    {
        if (WantsJson)
            Notices.Progress(message);
        else
            Screen.WriteLine(message);
    }

    public void Dispose()
    {
        _workspace?.Dispose();
        _checkout?.Dispose();
    }

    private string FindFolder()
    {
        var given = Flags.GetValue(GlobalFlags.WorkspacePath);
        if (given is null)
            return ConfigFiles.FindWorkspace(Environment.CurrentDirectory);
        if (!Directory.Exists(given))
            throw new UsageException($"-C names '{given}', which is not a folder.");
        return given;
    }

    private WorkspaceSettings LoadSettings()
    {
        var reader = new ConfigReader(new WorkspaceRoot(Folder), Notices);
        var options = new ConfigOptions(
            Flags.GetValue(GlobalFlags.ConfigPath),
            Flags.GetAll(GlobalFlags.Config),
            ConfigNode.Merge(_extraSettings, RunFlags.GetSettings(Flags))!,
            GlobalFlags.GetBlazeVariables(Flags)
        );
        var settings = ConfigFiles.Load(reader, options);
        Notices.Level = GlobalFlags.GetLogLevel(Flags) ?? settings.LogLevel ?? LogLevel.Warn;
        return settings;
    }

    private Workspace OpenWorkspace()
    {
        var checkout = Checkout;
        var variables = GetTaskVariables();
        if (WantsStatus)
            StartFindingChanges();

        var programs = new ProgramResolver(checkout);
        var context = new EcosystemContext(checkout, Settings, variables, programs)
        {
            Solutions = [.. Criteria.Solutions.Select(Disk.GetRealPath)],
            WorkerPool = _workerPool,
        };
        var ecosystems = EcosystemRegistry.Create(context);
        return Workspace.Open(checkout, Settings, variables, ecosystems, new ActionFactory(programs));
    }

    /// <summary>The environment variables that every task gets.</summary>
    private Dictionary<string, string> GetTaskVariables()
    {
        var variables = Flags.GetPairs(RunFlags.EnvVar, Platform.Processes.Command.VariableNameComparer);
        foreach (var (name, value) in _extraVariables)
            variables.TryAdd(name, value);
        variables[TaskCall.RootVariable] = Checkout.Root.Folder;
        return variables;
    }

    /// <summary>Asks git on another thread, so that it works while the projects are being read.</summary>
    private Lazy<ChangeSet> StartFindingChanges()
    {
        var checkout = Checkout;
        var range = SelectionFlags.GetRange(Flags);
        var configuredBase = Settings.BaseRef;
        _changes ??= Threads.RunInBackground(() => ChangeSet.ReadFromGit(checkout, range, configuredBase));
        return _changes;
    }

    private ChangeImpact FindImpact()
    {
        var changes = StartFindingChanges();
        var impact = ChangeImpact.Find(Workspace, changes.Value, usesObservedFiles: !MustAgreeAcrossMachines);
        Notices.Progress($"changes: {impact.Range.Description}");
        return impact;
    }
}
