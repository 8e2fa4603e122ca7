using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>
/// What the config says about each task of each project. The config comes in layers, of which later ones win: the
/// config of another task runner such as Turborepo (the foreign layer), the workspace's config, a project's own, and
/// overlays such as <c>--config</c>. A task with <c>scope: workspace</c> belongs to the workspace itself instead of to
/// each project, and its id is <c>//:name</c>. A "definition" is one <see cref="TaskSettings"/> of one layer. A layer
/// may have several for a name, each selecting other projects.
/// </summary>
internal sealed class TaskConfig
{
    private readonly Workspace _workspace;

    /// <summary>The tasks that another task runner's config gives each project. They lie under all layers.</summary>
    private readonly Dictionary<Project, TaskLayer> _foreignLayers;

    /// <summary>The merged settings of each <c>//:</c> task, by its name without the prefix.</summary>
    private readonly Dictionary<string, TaskSettings> _workspaceTasks = [];

    /// <summary>The definitions that went into the <c>//:</c> tasks, and so apply to no project.</summary>
    private readonly HashSet<TaskSettings> _workspaceDefinitions = [];

    private readonly HashSet<string> _mentionedNames = [];

    private TaskConfig(Workspace workspace, Dictionary<Project, TaskLayer> foreignLayers)
    {
        _workspace = workspace;
        _foreignLayers = foreignLayers;
    }

    public static TaskConfig Read(Workspace workspace)
    {
        var config = new TaskConfig(workspace, ReadForeignLayers(workspace));
        config.FindWorkspaceTasks(ListAllLayers(workspace));
        return config;
    }

    /// <summary>Whether the config has this name among its tasks, even if only to turn the task off.</summary>
    public bool IsMentioned(string name) => _mentionedNames.Contains(name);

    /// <summary>Whether the config gives this task to the workspace as a whole.</summary>
    public bool IsWorkspaceTask(string name) => _workspaceTasks.ContainsKey(name);

    /// <summary>Gets the tasks that another task runner gives a project. Null if it would not run that one.</summary>
    public TaskLayer? GetForeignLayer(Project project) => _foreignLayers.GetValueOrDefault(project);

    /// <summary>
    /// Lists the task names in a project's layers. A name may occur twice, and its definitions may all select other
    /// projects.
    /// </summary>
    public IEnumerable<string> ListTaskNames(Project project) =>
        project.IsWorkspace ? _workspaceTasks.Keys : ListLayers(project).SelectMany(layer => layer.ByName.Keys);

    /// <summary>Merges the settings of one task of one project. Null if the config says nothing about it.</summary>
    public TaskSettings? GetSettings(Project project, string name)
    {
        if (project.IsWorkspace)
            return _workspaceTasks.GetValueOrDefault(name);

        TaskSettings? merged = null;
        foreach (var layer in ListLayers(project))
        {
            // Within one layer, the last definition that selects the project wins.
            var definitions = layer.ByName.GetValueOrDefault(name);
            var chosen = definitions?.LastOrDefault(settings => AppliesTo(settings, project));
            merged = TaskSettings.Merge(merged, chosen);
        }

        return merged;
    }

    private static Dictionary<Project, TaskLayer> ReadForeignLayers(Workspace workspace)
    {
        WorkspacePath? FindFolder(string name) =>
            workspace.FindByNameOrPath(name) is [var named, ..] ? named.Folder : null;

        var layers = new Dictionary<Project, TaskLayer>();
        var foreignConfig = workspace.Settings.ForeignConfig;
        if (!foreignConfig.Exists)
            return layers;

        foreach (var project in workspace.Projects)
        {
            if (foreignConfig.GetTasks(project, workspace.Checkout.Sources.Listing, FindFolder) is { } layer)
                layers[project] = layer;
        }

        return layers;
    }

    /// <summary>Lists the layers of the workspace and of all its projects. Later ones win.</summary>
    private static List<TaskLayer> ListAllLayers(Workspace workspace)
    {
        var configLayers = workspace.Settings.Layers;
        var layers = new List<TaskLayer>();
        if (workspace.Settings.ForeignConfig.WorkspaceTasks is { } foreignLayer)
            layers.Add(foreignLayer);

        layers.AddRange(configLayers.Where(layer => !layer.IsOverlay).Select(layer => layer.Tasks));
        layers.AddRange(
            workspace
                .Projects.SelectMany(project => project.Settings.TaskLayers)
                .Where(layer => layer.IsProjectSpecific)
        );
        layers.AddRange(configLayers.Where(layer => layer.IsOverlay).Select(layer => layer.Tasks));
        return layers;
    }

    /// <summary>Records every task name in the layers, and merges the settings of each workspace task.</summary>
    private void FindWorkspaceTasks(List<TaskLayer> layers)
    {
        var definitionsByName = new Dictionary<string, List<TaskSettings>>();
        foreach (var layer in layers)
        {
            foreach (var (name, definitions) in layer.ByName)
            {
                foreach (var settings in definitions)
                {
                    _mentionedNames.Add(name);
                    TrackScope(definitionsByName, layer, name, settings);
                }
            }
        }

        foreach (var (name, definitions) in definitionsByName)
        {
            _workspaceDefinitions.UnionWith(definitions);
            _workspaceTasks[name] = definitions.Aggregate((earlier, later) => TaskSettings.Merge(earlier, later)!);
        }
    }

    /// <summary>
    /// Records one definition in <c>definitionsByName</c>, which holds those of the workspace tasks so far. Once a
    /// layer has said <c>scope: workspace</c>, a later definition for all projects need not repeat it. If that
    /// definition sets another scope, the task goes back to the projects.
    /// </summary>
    private static void TrackScope(
        Dictionary<string, List<TaskSettings>> definitionsByName,
        TaskLayer layer,
        string name,
        TaskSettings settings
    )
    {
        // PassesThrough marks a task from Turborepo. There a root task and the packages' tasks may share a name, so a
        // later definition of that name is not taken to mean the root task.
        static bool CanBeInherited(TaskSettings earlier) => earlier is { IsWorkspaceWide: true, PassesThrough: false };

        var isForAllProjects = !layer.IsProjectSpecific && settings.Selector is null;
        var overridesWorkspaceTask =
            isForAllProjects
            && definitionsByName.TryGetValue(name, out var earlierDefinitions)
            && earlierDefinitions.Exists(CanBeInherited);
        var inheritsScope = overridesWorkspaceTask && settings.Node["scope"] is null;

        if (settings.IsWorkspaceWide || TaskCatalog.HasWorkspacePrefix(name) || inheritsScope)
        {
            var plainName = name.Replace(TaskCatalog.WorkspacePrefix, "");
            definitionsByName.TryAdd(plainName, []);
            definitionsByName[plainName].Add(settings);
        }
        else if (overridesWorkspaceTask)
        {
            definitionsByName.Remove(name);
        }
    }

    private IEnumerable<TaskLayer> ListLayers(Project project) =>
        _foreignLayers.TryGetValue(project, out var foreignLayer)
            ? project.Settings.TaskLayers.Prepend(foreignLayer)
            : project.Settings.TaskLayers;

    private bool AppliesTo(TaskSettings settings, Project project)
    {
        if (_workspaceDefinitions.Contains(settings))
            return false;

        return settings.Selector is null || _workspace.Selectors.Resolve(settings.Selector).Contains(project);
    }
}
