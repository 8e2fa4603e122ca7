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

/// <summary>One invocation. Each stage is worked out when a command first asks for it.</summary>
internal sealed class Session : IDisposable
{
    private ConfigNode? _overlay;
    private Dictionary<string, string> _variables = [];
    private FileListing? _listing;
    private WorkerPool? _standby;
    private Checkout? _checkout;
    private Workspace? _workspace;
    private Lazy<ChangeSet>? _changes;
    private ChangeImpact? _impact;

    public Session(ParseResult flags, IReadOnlyList<string> rest, Screen screen, Timeline timeline)
    {
        (Flags, Rest, Screen, Timeline) = (flags, rest, screen, timeline);
        Notices = new(screen.Notice) { Level = GlobalFlags.ChosenLevel(flags) ?? LogLevel.Warn };
        Criteria = SelectionFlags.Chosen(flags);
    }

    public ParseResult Flags { get; }

    /// <summary>What follows <c>--</c>.</summary>
    public IReadOnlyList<string> Rest { get; }

    public Screen Screen { get; }

    public Timeline Timeline { get; }

    public Notices Notices { get; }

    public SelectionCriteria Criteria { get; private init; }

    public bool WantsJson => Flags.GetValue(GlobalFlags.Json);

    public Checkout Checkout => _checkout ??= Checkout.Open(Folder, Notices, Timeline, _listing);

    public Settings Settings => field ??= Timeline.Measure("read the config", () =>
        {
            var settings = ConfigFiles.Load(
                new(new(Folder), Notices),
                new(
                    Flags.GetValue(GlobalFlags.ConfigPath),
                    Flags.All(GlobalFlags.Config),
                    ConfigNode.Merge(_overlay, RunFlags.Layer(Flags))!,
                    GlobalFlags.ChosenVariables(Flags)
                )
            );
            Notices.Level = GlobalFlags.ChosenLevel(Flags) ?? settings.LogLevel ?? LogLevel.Warn;
            return settings;
        });

    public Workspace Workspace => _workspace ??= Open();

    public ChangeImpact Impact => _impact ??= FindImpact();

    /// <summary>The impact, if the flags select by it or ask to see it.</summary>
    public ChangeImpact? ShownImpact => WantsStatus ? Impact : null;

    public ProjectFilter Filter => new(Workspace, () => Impact);

    private bool WantsStatus => Criteria.ByStatus || Flags.GetValue(SelectionFlags.ShowStatus);

    /// <summary>The workspace's root.</summary>
    public string Folder
    {
        get =>
            field ??= Disk.RealPath(
                Flags.GetValue(GlobalFlags.WorkspacePath) switch
                {
                    null => ConfigFiles.FindWorkspace(Environment.CurrentDirectory),
                    var named when Directory.Exists(named) => named,
                    var named => throw new UsageException($"-C names '{named}', which is not a folder."),
                }
            );
        set;
    }

    /// <summary>The same command line, over the files as they are now. Settings and variables that are given here go under its flags.</summary>
    public Session Afresh(
        bool isQuiet = false,
        ConfigNode? overlay = null,
        Dictionary<string, string>? variables = null
    ) =>
        new(Flags, Rest, isQuiet ? new(_ => { }, _ => { }) : Screen, Timeline)
        {
            Folder = Folder,
            _overlay = overlay,
            _variables = variables ?? [],
        };

    /// <summary>For a round of <c>watch</c>. After the first, what git says has changed no longer selects.</summary>
    public Session Round(WorkerPool standby, FileListing? listing, bool isFirst) =>
        new(Flags, Rest, Screen, new())
        {
            Folder = Folder,
            Criteria = isFirst ? Criteria : Criteria with { Affected = false, Modified = false },
            _listing = listing,
            _standby = standby,
        };

    /// <summary>Reads the projects again, after a restore. Nothing of the earlier workspace may be used after this.</summary>
    public void Reopen()
    {
        _workspace = Workspace.Reopen();
        _impact = null;
    }

    /// <summary>The selected projects, by name.</summary>
    public List<Project> Select() => Criteria.Partition.Of(Filter.Select(Criteria), project => project.Name);

    /// <summary>Has git work out the changes while the projects are being read.</summary>
    public Lazy<ChangeSet> AskForChanges()
    {
        var (checkout, range, configured) = (Checkout, SelectionFlags.ChosenRange(Flags), Settings.Base);
        return _changes ??= Threads.Ahead(() => new ChangeSet(checkout, range, configured));
    }

    /// <summary>For a command that shows changes where it can, and is of use without. A base that the user named must still be right.</summary>
    public ChangeImpact? KnownImpact()
    {
        try
        {
            return AskForChanges().Value.Range.IsEverything ? null : Impact;
        }
        catch (UsageException error) when (SelectionFlags.ChosenRange(Flags) is (null, null))
        {
            Notices.Debug($"changes are not shown: {error.Message}");
            return null;
        }
    }

    /// <summary>Says that there was nothing to do, where that does not spoil a JSON document.</summary>
    public void SayEmpty(string message)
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

    private Workspace Open()
    {
        var checkout = Checkout;
        var variables = Flags.Pairs(RunFlags.EnvVar, Platform.Processes.Command.VariableNames);
        foreach (var (name, value) in _variables)
            variables.TryAdd(name, value);
        if (WantsStatus)
            AskForChanges();
        variables[TaskCall.RootVariable] = checkout.Root.Folder;
        var forEveryTask = new Dictionary<string, string>(variables);
        var programs = new ProgramResolver(checkout);
        var context = new EcosystemContext(checkout, Settings, forEveryTask, programs)
        {
            Solutions = [.. Criteria.Solutions.Select(Disk.RealPath)],
            WorkerPool = _standby,
        };
        return Workspace.Open(
            checkout,
            Settings,
            forEveryTask,
            EcosystemRegistry.Create(context),
            new ActionFactory(programs)
        );
    }

    private ChangeImpact FindImpact()
    {
        var changes = AskForChanges();
        var impact = new ChangeImpact(Workspace, changes.Value);
        Notices.Progress($"changes: {impact.Range.Description}");
        return impact;
    }
}
