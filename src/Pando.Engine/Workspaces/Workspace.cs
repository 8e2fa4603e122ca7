using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>The projects of a checkout, and how they depend on each other.</summary>
internal sealed class Workspace : IProjectFiles, IDisposable
{
    private readonly Dictionary<string, Project> _byName;
    private readonly ILookup<string, Project> _byClashingName;
    private readonly ILookup<WorkspacePath, Project> _byFolder;
    private readonly HashSet<WorkspacePath> _scratch;

    private Workspace(
        Checkout checkout,
        Settings settings,
        IReadOnlyDictionary<string, string> variables,
        Ecosystem[] ecosystems,
        IActionFactory actions
    )
    {
        Checkout = checkout;
        Settings = settings;
        Variables = variables;
        Ecosystems = ecosystems;
        Actions = actions;
        var discovery = new ProjectDiscovery(Checkout, Settings, ecosystems);
        (Projects, SkippedManifests) = (discovery.Projects, discovery.PassedOver);
        _byName = Projects.ToDictionary(project => project.Name);
        _byClashingName = Projects
            .Where(project => project.ClashingName is not null)
            .ToLookup(project => project.ClashingName!);
        _byFolder = Projects.ToLookup(project => project.Folder);
        _scratch =
        [
            .. Projects
                .SelectMany(project => project.Discovered.ToolFolders)
                .Concat(Settings.SharedPaths.Folders)
                .Where(folder => !Checkout.Sources.Listing.HoldsTracked(folder)),
        ];
        Selectors = new(this);
        Tasks = new(this, discovery.WorkspaceTasks);
        Inputs = new(this);
        Connect();
    }

    public Checkout Checkout { get; }

    public Settings Settings { get; }

    /// <summary>The variables that every task gets.</summary>
    public IReadOnlyDictionary<string, string> Variables { get; }

    public IReadOnlyList<Ecosystem> Ecosystems { get; }

    /// <summary>By name.</summary>
    public IReadOnlyList<Project> Projects { get; }

    public IReadOnlyList<SkippedManifest> SkippedManifests { get; }

    public Selectors Selectors { get; }

    public TaskCatalog Tasks { get; }

    public InputCatalog Inputs { get; }

    /// <summary>Whether some project has dependencies that are <see cref="Project.BuiltLater"/>.</summary>
    public bool HasBrokenCycles { get; private set; }

    public IActionFactory Actions { get; }

    /// <summary>The environment variables that make tools write colour to a pipe.</summary>
    public IReadOnlyList<ColourVariable> ColourVariables =>
        field ??= [
            new("FORCE_COLOR", "1"),
            new("CLICOLOR_FORCE", "1"),
            .. Ecosystems.SelectMany(ecosystem => ecosystem.ColourVariables),
        ];

    private Dictionary<Project, ProjectImports> Imports =>
        field ??= new(Ecosystems.SelectMany(ecosystem => ecosystem.FollowImports(this)));

    public string Name => Settings.Name ?? Path.GetFileName(Checkout.Root.Folder);

    /// <summary>Finds the projects, and joins them into a graph.</summary>
    /// <param name="checkout">The files.</param>
    /// <param name="settings">The configuration.</param>
    /// <param name="variables">The environment variables that every task gets.</param>
    /// <param name="ecosystems">The kinds of project to look for. The workspace disposes of them.</param>
    /// <param name="actions">Makes the actions that the config asks for.</param>
    /// <exception cref="UsageException">The config is wrong, or a tool that reads manifests is missing.</exception>
    public static Workspace Open(
        Checkout checkout,
        Settings settings,
        IReadOnlyDictionary<string, string> variables,
        Ecosystem[] ecosystems,
        IActionFactory actions
    )
    {
        using var measured = checkout.Timeline.Measure("find projects");
        try
        {
            return new(checkout, settings, variables, ecosystems, actions);
        }
        catch
        {
            Array.ForEach(ecosystems, ecosystem => ecosystem.Dispose());
            throw;
        }
    }

    /// <summary>Reads the projects again. The new workspace takes over the ecosystems, and with them any running tools.</summary>
    public Workspace Reopen() =>
        Checkout.Timeline.Measure("find projects", () =>
            new Workspace(Checkout, Settings, Variables, [.. Ecosystems], Actions)
        );

    /// <summary>The projects with this name, or that would have it if it did not clash, or at this path.</summary>
    public IReadOnlyList<Project> Named(string text)
    {
        if (_byClashingName.Contains(text))
            return [.. _byClashingName[text]];
        if (_byName.TryGetValue(text, out var exact))
            return [exact];
        var path = Checkout.Root.Resolve(WorkspacePath.Root, text);
        return text == "" ? [] : [.. Projects.Where(project => project.Folder == path || project.Manifest == path)];
    }

    /// <summary>The projects that a name, a glob over names, or a path stands for.</summary>
    public IReadOnlyList<Project> Matching(string text)
    {
        if (Named(text) is [_, ..] named)
            return named;
        var patterns = Wildcard.ExpandBraces(text).ToList();
        return
        [
            .. Projects.Where(project =>
                patterns.Exists(pattern =>
                    Wildcard.Matches(pattern, project.Name)
                    || (project.ClashingName is { } other && Wildcard.Matches(pattern, other))
                )
            ),
        ];
    }

    /// <exception cref="UsageException">No project, or more than one, goes by it.</exception>
    public Project One(string text, Func<string, UsageException>? error = null) =>
        Named(text) switch
        {
            [var only] => only,
            _ when _byName.TryGetValue(text, out var exact) => exact,
            var found => throw (error ?? (message => new(message)))(
                found.Count == 0
                    ? Unknown(text)
                    : $"'{text}' names {found.Count} projects: {string.Join(", ", found)}. Use one of these names."
            ),
        };

    public string Unknown(string name) =>
        $"there is no project '{name}'.{Suggestions.Suggest(name, _byName.Keys)} 'pando list' shows them all.";

    /// <summary>The projects of the deepest project folder that holds the file.</summary>
    public IEnumerable<Project> OwnersOf(WorkspacePath file) =>
        file.IsOutside ? [] : file.AndAbove().Select(folder => _byFolder[folder]).FirstOrDefault(Enumerable.Any) ?? [];

    public List<WorkspacePath> SourcesOf(Project project) => Inputs.SourcesOf(project);

    /// <summary>What a project's source files import. Null if no ecosystem can read them.</summary>
    public ProjectImports? ImportsOf(Project project) => Imports.GetValueOrDefault(project);

    public bool IsProjectFolder(WorkspacePath folder) => _byFolder.Contains(folder);

    /// <summary>Whether only tools put files in this folder.</summary>
    public bool IsToolFolder(WorkspacePath folder) => _scratch.Contains(folder);

    public List<List<Project>> Cycles() =>
        [
            .. Graphs.Cycles(Graphs.Components(Projects, project => project.FirmDependencies), project =>
                project.FirmDependencies
            ),
        ];

    public void Dispose()
    {
        foreach (var ecosystem in Ecosystems)
            ecosystem.Dispose();
    }

    private void Connect()
    {
        var byManifest = Projects
            .Where(project => project.Manifest is not null)
            .ToDictionary(project => project.Manifest!.Value);
        var absent = Projects.Where(project => project.IsAbsent).ToLookup(project => project.Discovered.Name);
        bool IsGuessed(Project project) =>
            project.Manifest is { } manifest && !Checkout.Sparse.Recorded.ContainsKey(manifest);

        // A link by name reads as a package from a registry while the project that it leads to is absent.
        bool LinksByName(Project project) =>
            Ecosystems.Any(ecosystem => ecosystem.Kind == project.Kind && ecosystem.LinksByPackageName);
        IEnumerable<Project> AbsentDependencies(Project project) =>
            absent.Count == 0 || project.IsAbsent
                ? []
                : project
                    .Discovered.PathReferences.Select(link =>
                        link.IsUnmet ? absent[link.Name!].FirstOrDefault() : byManifest.GetValueOrDefault(link.Manifest)
                    )
                    .Concat(
                        !LinksByName(project)
                            ? []
                            : project
                                .Discovered.Packages.SelectMany(package =>
                                    absent[package.Name].Concat(absent[package.Name.Split('/')[^1]].Where(IsGuessed))
                                )
                                .Where(other => other.Kind == project.Kind)
                    )
                    .OfType<Project>()
                    .Where(other => other.IsAbsent);

        foreach (var project in Projects)
        {
            var declared = project.Settings.DependsOn;
            project.Dependencies.AddRange(
                project
                    .Discovered.References.Concat(project.Discovered.EmbeddedProjects)
                    .Select(byManifest.GetValueOrDefault)
                    .OfType<Project>()
                    .Concat(declared.Select(name => One(name.Text!, name.Place.Error)))
                    .Concat(Imported(project))
                    .Concat(AbsentDependencies(project))
                    .Distinct()
            );
            project.Dependencies.Sort(Project.ByName);
            project.Dependencies.ForEach(dependency => dependency.Dependents.Add(project));
        }

        if (
            Settings.FollowsImports
            || Projects.Any(project => project.Discovered.MayCycle || project.Discovered.DevReferences.Count > 0)
        )
        {
            OpenCircles();
        }
        foreach (var project in Projects.Where(project => project.Discovered.EmbeddedProjects.Count > 0))
        {
            project.Prerequisites = project.Prerequisites.FindAll(other =>
                !project.Discovered.EmbeddedProjects.Contains(other.Place) || Declares(project, other)
            );
        }
        if (Projects.Any(project => project.Discovered.WeakReferences.Count > 0))
            HasBrokenCycles = CycleBreaker.Break(Projects, Declares);
    }

    private bool Declares(Project project, Project other) =>
        project.Settings.DependsOn.Any(name => One(name.Text!) == other);

    private IEnumerable<Project> Imported(Project project) =>
        Settings.FollowsImports ? ImportsOf(project)?.Imports.Select(import => import.Target) ?? [] : [];

    /// <summary>A circle through a dev-dependency, an import, or projects that their toolchain builds together must not block a run.</summary>
    private void OpenCircles()
    {
        bool IsStrict(Project project, Project other) =>
            Declares(project, other)
            || (
                !project.Discovered.MayCycle
                && other.Manifest is { } manifest
                && project.Discovered.References.Contains(manifest)
                && !project.Discovered.DevReferences.Contains(manifest)
            );
        foreach (
            var circle in Graphs
                .Components(Projects, project => project.Dependencies)
                .Where(component => component.Count > 1)
                .Select(component => component.ToHashSet())
        )
        {
            foreach (var project in circle)
            {
                project.Prerequisites = project.Dependencies.FindAll(other =>
                    !circle.Contains(other) || IsStrict(project, other)
                );
            }
        }
    }
}
