using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>The projects of a checkout, and how they depend on each other.</summary>
internal sealed class Workspace : IProjectFiles, IDisposable
{
    private const string TimelineLabel = "find projects";

    private readonly Dictionary<string, Project> _byName;

    /// <summary>Projects that would have the same name are renamed after their paths. The key is that name.</summary>
    private readonly ILookup<string, Project> _byClashingName;
    private readonly ILookup<WorkspacePath, Project> _byFolder;
    private readonly HashSet<WorkspacePath> _toolFolders;

    private Workspace(
        Checkout checkout,
        WorkspaceSettings settings,
        IReadOnlyDictionary<string, string> variables,
        Ecosystem[] ecosystems,
        IActionFactory actions,
        WorkspaceContents contents
    )
    {
        Checkout = checkout;
        Settings = settings;
        Variables = variables;
        Ecosystems = ecosystems;
        Actions = actions;
        Projects = contents.Projects;
        SkippedManifests = contents.SkippedManifests;
        Selectors = new SelectorResolver(this);
        ObservedFiles = new ObservedFiles(checkout.State);
        ObservationNotes = new ObservationNotes(checkout.State);

        _byName = Projects.ToDictionary(project => project.Name);
        _byClashingName = Projects
            .Where(project => project.ClashingName is not null)
            .ToLookup(project => project.ClashingName!);
        _byFolder = Projects.ToLookup(project => project.Folder);

        // A folder in which git tracks a file does not belong to tools alone.
        _toolFolders = Projects
            .SelectMany(project => project.Discovered.ToolFolders)
            .Concat(settings.SharedPaths.Folders)
            .Where(folder => !checkout.Sources.Listing.HasTrackedFiles(folder))
            .ToHashSet();
    }

    public Checkout Checkout { get; }

    public WorkspaceSettings Settings { get; }

    /// <summary>The environment variables that every task gets.</summary>
    public IReadOnlyDictionary<string, string> Variables { get; }

    public IReadOnlyList<Ecosystem> Ecosystems { get; }

    /// <summary>All the projects, sorted by name.</summary>
    public IReadOnlyList<Project> Projects { get; }

    public IReadOnlyList<SkippedManifest> SkippedManifests { get; }

    public SelectorResolver Selectors { get; }

    public ObservedFiles ObservedFiles { get; }

    public ObservationNotes ObservationNotes { get; }

    // The two catalogs read from the workspace, so Load sets them after the constructor has run.
    public TaskCatalog Tasks { get; private set; } = null!;

    public InputCatalog Inputs { get; private set; } = null!;

    /// <summary>
    /// Whether a cycle through weak (development or peer) dependencies was broken, so that some project has
    /// <see cref="Project.DeferredDependencies"/>.
    /// </summary>
    public bool HasBrokenCycles { get; private set; }

    public IActionFactory Actions { get; }

    /// <summary>The environment variables that make tools write colour to a pipe.</summary>
    public IReadOnlyList<ColourVariable> ColourVariables =>
        field ??= [
            new ColourVariable("FORCE_COLOR", "1"),
            new ColourVariable("CLICOLOR_FORCE", "1"),
            .. Ecosystems.SelectMany(ecosystem => ecosystem.ColourVariables),
        ];

    public string Name => Settings.Name ?? Path.GetFileName(Checkout.Root.Folder);

    private Dictionary<Project, ProjectImports> ImportsByProject =>
        field ??= Ecosystems.SelectMany(ecosystem => ecosystem.FindImports(this)).ToDictionary();

    /// <summary>Finds the projects, and joins them into a graph.</summary>
    /// <param name="checkout">The files.</param>
    /// <param name="settings">The configuration.</param>
    /// <param name="variables">The environment variables that every task gets.</param>
    /// <param name="ecosystems">The kinds of project to look for. The workspace disposes of them.</param>
    /// <param name="actions">Makes the actions that the config asks for.</param>
    /// <exception cref="UsageException">The config is wrong, or a tool that reads manifests is missing.</exception>
    public static Workspace Open(
        Checkout checkout,
        WorkspaceSettings settings,
        IReadOnlyDictionary<string, string> variables,
        Ecosystem[] ecosystems,
        IActionFactory actions
    )
    {
        using var measurement = checkout.Timeline.Measure(TimelineLabel);
        try
        {
            return Load(checkout, settings, variables, ecosystems, actions);
        }
        catch
        {
            foreach (var ecosystem in ecosystems)
                ecosystem.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Reads the projects again. The new workspace takes over the ecosystems, and with them any running tools.
    /// </summary>
    public Workspace Reopen()
    {
        using var measurement = Checkout.Timeline.Measure(TimelineLabel);
        return Load(Checkout, Settings, Variables, [.. Ecosystems], Actions);
    }

    /// <summary>
    /// Finds the projects that have this name, or whose folder or manifest is at this path from the root. A name that
    /// clashed finds all the projects that shared it.
    /// </summary>
    public IReadOnlyList<Project> FindByNameOrPath(string nameOrPath)
    {
        if (_byClashingName.Contains(nameOrPath))
            return [.. _byClashingName[nameOrPath]];
        if (_byName.TryGetValue(nameOrPath, out var exactMatch))
            return [exactMatch];

        // As a path, empty text would find the projects at the root.
        if (nameOrPath == "")
            return [];

        var path = Checkout.Root.Resolve(WorkspacePath.Root, nameOrPath);
        return [.. Projects.Where(project => project.Folder == path || project.Manifest == path)];
    }

    /// <summary>Finds the projects that a name, a glob over names, or a path stands for.</summary>
    public IReadOnlyList<Project> FindMatching(string text)
    {
        var named = FindByNameOrPath(text);
        if (named.Count > 0)
            return named;

        var patterns = Wildcard.ExpandBraces(text).ToList();
        return [.. Projects.Where(project => patterns.Exists(pattern => NameMatches(project, pattern)))];
    }

    /// <summary>Gets the one project with this name or path.</summary>
    /// <param name="nameOrPath">What the user wrote.</param>
    /// <param name="createError">Turns a message into an error that says where the user wrote it.</param>
    /// <exception cref="UsageException">There is no such project, or there are several.</exception>
    public Project GetProject(string nameOrPath, Func<string, UsageException>? createError = null)
    {
        var candidates = FindByNameOrPath(nameOrPath);
        if (candidates.Count == 1)
            return candidates[0];

        // When names clash, a project that got the name from the config keeps it, and so is the one that is meant.
        if (_byName.TryGetValue(nameOrPath, out var exactMatch))
            return exactMatch;

        var message =
            candidates.Count == 0
                ? DescribeUnknownProject(nameOrPath)
                : $"'{nameOrPath}' names {candidates.Count} projects: {string.Join(", ", candidates)}. "
                    + "Use one of these names.";
        throw createError?.Invoke(message) ?? new UsageException(message);
    }

    /// <summary>Builds the error message for a name that no project has.</summary>
    public string DescribeUnknownProject(string name) =>
        $"there is no project '{name}'.{Suggestions.Suggest(name, _byName.Keys)} 'pando list' shows them all.";

    /// <summary>Finds the projects of the deepest project folder that holds the file.</summary>
    public IEnumerable<Project> FindOwners(WorkspacePath file)
    {
        if (file.IsOutside)
            return [];

        foreach (var folder in file.SelfAndAncestors())
        {
            if (_byFolder.Contains(folder))
                return _byFolder[folder];
        }

        return [];
    }

    /// <summary>Lists the source files in a project's folder, without those of nested projects.</summary>
    public List<WorkspacePath> ListSources(Project project) => Inputs.ListSources(project);

    /// <summary>Gets what a project's source files import. Null if no ecosystem can read them.</summary>
    public ProjectImports? GetImports(Project project) => ImportsByProject.GetValueOrDefault(project);

    public bool IsProjectFolder(WorkspacePath folder) => _byFolder.Contains(folder);

    /// <summary>Whether only tools put files in this folder, as in <c>.venv</c>.</summary>
    public bool IsToolFolder(WorkspacePath folder) => _toolFolders.Contains(folder);

    /// <summary>Finds the cycles among the projects. Each has its first project repeated at the end.</summary>
    public List<List<Project>> FindCycles()
    {
        var components = Graphs.FindComponents(Projects, project => project.NonDevDependencies);
        return [.. Graphs.FindCycles(components, project => project.NonDevDependencies)];
    }

    public void Dispose()
    {
        foreach (var ecosystem in Ecosystems)
            ecosystem.Dispose();
    }

    private static Workspace Load(
        Checkout checkout,
        WorkspaceSettings settings,
        IReadOnlyDictionary<string, string> variables,
        Ecosystem[] ecosystems,
        IActionFactory actions
    )
    {
        var contents = ProjectDiscovery.Discover(checkout, settings, ecosystems);
        var workspace = new Workspace(checkout, settings, variables, ecosystems, actions, contents);
        workspace.Tasks = new TaskCatalog(workspace, TaskConfig.Read(workspace), contents.Scripts);
        workspace.Inputs = new InputCatalog(workspace);

        var linker = new ProjectLinker(workspace);
        linker.AddDependencies();
        linker.ChoosePrerequisites();
        workspace.HasBrokenCycles = linker.BreakWeakCycles();
        return workspace;
    }

    private static bool NameMatches(Project project, string pattern) =>
        Wildcard.Matches(pattern, project.Name)
        || (project.ClashingName is not null && Wildcard.Matches(pattern, project.ClashingName));
}
