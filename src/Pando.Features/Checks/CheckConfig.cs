using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Features.Checks;

/// <summary>
/// The <c>checks</c> sections of all config files, validated and merged. Each file is a layer that overrides the layers
/// before it. A check runs for each project, unless it is workspace-wide, and so runs once. It is workspace-wide
/// if it is built in as such, if it says <c>scope: workspace</c>, or if it has no <c>select</c> and its <c>task</c>
/// means the same task in every project.
/// </summary>
internal sealed class CheckConfig
{
    private readonly Workspace _workspace;
    private readonly Dictionary<string, TaskSettings> _workspaceWide = [];

    /// <param name="workspace">The workspace.</param>
    /// <param name="workspaceChecks">The built-in checks that belong to no project.</param>
    /// <exception cref="UsageException">The config names a check or a task that does not exist.</exception>
    public CheckConfig(Workspace workspace, CheckDefinition[] workspaceChecks)
    {
        _workspace = workspace;

        var entries = CollectEntries(workspace);
        Names = [.. CheckNames.BuiltIn.Union(entries.Select(entry => entry.Name))];
        foreach (var group in entries.GroupBy(entry => entry.Name))
        {
            var name = group.Key;
            var sameName = group.ToList();
            RejectUnknownCheck(name, sameName);
            RejectUnknownTasks(sameName);

            var isBuiltInWorkspaceCheck = Array.Exists(workspaceChecks, check => check.Name == name);
            if (MergeIfWorkspaceWide(name, sameName, isBuiltInWorkspaceCheck) is { } settings)
                _workspaceWide[name] = settings;
        }
    }

    /// <summary>The names of the built-in checks and then of the config's own, in the order that they print.</summary>
    public List<string> Names { get; }

    /// <summary>The settings of the checks that run once for the whole workspace, by name.</summary>
    public IReadOnlyDictionary<string, TaskSettings> WorkspaceWide => _workspaceWide;

    /// <summary>
    /// The merged settings of one check of a project, or null if it has none. A layer may define the check several
    /// times. Then the last definition whose <c>select</c> includes the project applies.
    /// </summary>
    public TaskSettings? GetSettings(Project project, string name)
    {
        bool AppliesToProject(TaskSettings settings) =>
            settings.Selector is not { } selector || _workspace.Selectors.Resolve(selector).Contains(project);

        TaskSettings? merged = null;
        foreach (var layer in project.Settings.CheckLayers)
        {
            var settings = layer.ByName.GetValueOrDefault(name)?.LastOrDefault(AppliesToProject);
            merged = TaskSettings.Merge(merged, settings);
        }

        return merged;
    }

    /// <summary>
    /// Resolves a check's <c>task</c> value, if it means the same task in every project: <c>project:task</c>, or the
    /// name of a task of the workspace. Null otherwise, as when each project has its own task of that name.
    /// </summary>
    public ProjectTask? FindSingleTask(ConfigNode nameNode)
    {
        var tasks = _workspace.Tasks;
        var name = nameNode.Text!;
        if (tasks.ResolveId(name, nameNode.Location.CreateError) is { } qualified)
            return qualified;

        if (tasks.Find(tasks.WorkspaceProject, name) is not { } workspaceTask)
            return null;

        // Some tasks of the workspace, such as a root package.json's scripts, yield their plain name to the projects.
        var meansProjectTasks = workspaceTask.Definition.RequiresFullId && tasks.AnyProjectHas(name);
        return meansProjectTasks ? null : workspaceTask;
    }

    /// <summary>
    /// Every definition of a check, from the lowest precedence to the highest: the workspace's files, the projects'
    /// files, and then overlays such as <c>--config</c>.
    /// </summary>
    private static List<Entry> CollectEntries(Workspace workspace)
    {
        var configLayers = workspace.Settings.Layers;
        var baseLayers = configLayers.Where(layer => !layer.IsOverlay).Select(layer => layer.Checks);
        var projectLayers = workspace
            .Projects.SelectMany(project => project.Settings.CheckLayers)
            .Where(layer => layer.IsProjectSpecific);
        var overlays = configLayers.Where(layer => layer.IsOverlay).Select(layer => layer.Checks);

        var entries = new List<Entry>();
        foreach (var layer in baseLayers.Concat(projectLayers).Concat(overlays))
        {
            foreach (var (name, definitions) in layer.ByName)
                entries.AddRange(definitions.Select(settings => new Entry(name, settings, layer.IsProjectSpecific)));
        }

        return entries;
    }

    private static void RejectUnknownCheck(string name, List<Entry> entries)
    {
        var hasAction = entries.Exists(entry => entry.Settings.HasAction);
        if (hasAction || CheckNames.BuiltIn.Contains(name) || CheckNames.Tools.Contains(name))
            return;

        var suggestion = Suggestions.Suggest(name, CheckNames.BuiltIn.Concat(CheckNames.Tools));
        var place = entries[0].Settings.Node.Location;
        throw place.CreateError($"there is no built-in check '{name}', so it needs a command or a task.{suggestion}");
    }

    private void RejectUnknownTasks(List<Entry> entries)
    {
        foreach (var entry in entries)
        {
            if (entry.Settings.Task is not { } task)
                continue;
            if (FindSingleTask(task) is not null || _workspace.Tasks.AnyProjectHas(task.Text!))
                continue;

            var suggestion = Suggestions.Suggest(task.Text!, _workspace.Tasks.AllNames);
            throw task.Location.CreateError($"no project has a task '{task.Text}'.{suggestion}");
        }
    }

    /// <summary>The merged settings of a workspace-wide check. Null if the check runs for each project.</summary>
    private TaskSettings? MergeIfWorkspaceWide(string name, List<Entry> entries, bool isBuiltInWorkspaceCheck)
    {
        TaskSettings? merged = null;
        foreach (var entry in entries)
        {
            // An entry in a project's own settings counts here only if it says itself that it is workspace-wide.
            if (!entry.IsForOneProject || entry.Settings.IsWorkspaceWide)
                merged = TaskSettings.Merge(merged, entry.Settings);
        }

        if (merged is null)
            return null;

        var isWorkspaceWide = isBuiltInWorkspaceCheck || merged.IsWorkspaceWide || RunsSingleTask(merged);
        if (!isWorkspaceWide)
            return null;

        var hasSomethingToRun = merged.HasAction || isBuiltInWorkspaceCheck;
        if (hasSomethingToRun || !merged.IsEnabled)
            return merged;

        var place = entries[0].Settings.Node.Location;
        throw place.CreateError($"the check '{name}' needs a command or a task, to run once for the whole workspace.");
    }

    private bool RunsSingleTask(TaskSettings settings) =>
        settings is { Task: { } task, Selector: null } && FindSingleTask(task) is not null;

    /// <summary>One definition of a check in one config file.</summary>
    private sealed record Entry(string Name, TaskSettings Settings, bool IsForOneProject);
}
