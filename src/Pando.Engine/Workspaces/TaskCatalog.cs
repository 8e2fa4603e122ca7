using System.Collections.Concurrent;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>Each project's tasks: the built-in ones, with the config laid over them.</summary>
internal sealed class TaskCatalog
{
    public const string WorkspacePrefix = TaskId.Workspace + ":";
    private readonly Workspace _workspace;
    private readonly ConcurrentDictionary<Project, Known> _tasks = new();
    private readonly ConcurrentDictionary<string, bool> _groups = new();
    private readonly ConcurrentDictionary<string, bool> _anywhere = new();
    private readonly Dictionary<Project, TaskLayer> _foreignTasks = [];
    private readonly Dictionary<string, TaskSettings> _workspaceWide = [];
    private readonly HashSet<TaskSettings> _forWorkspace = [];
    private readonly HashSet<string> _mentioned = [];

    public TaskCatalog(Workspace workspace, List<(TaskDefinition Task, Lazy<ExternalInputs> Reach)> scripts)
    {
        (_workspace, Definer) = (workspace, new(workspace));
        WorkspaceProject = new(
            TaskId.Workspace,
            new(ProjectKinds.Custom, TaskId.Workspace, WorkspacePath.Root, null)
            {
                Tasks = () => scripts.Select(script => script.Task).DistinctBy(task => task.Name),
                ExternalInputs = () => scripts.Count == 0 ? ExternalInputs.None : scripts[0].Reach.Value,
            },
            ProjectSettings.None
        );

        var foreignConfig = workspace.Settings.ForeignConfig;
        if (foreignConfig.Exists)
            ReadForeignTasks(foreignConfig);

        var shared = workspace.Settings.Layers.ToLookup(layer => layer.IsOverlay, layer => layer.Tasks);
        var own = workspace.Projects.SelectMany(project => project.Settings.Tasks.Where(layer => layer.IsOwn));
        FindWorkspaceTasks([
            .. foreignConfig.WorkspaceTasks is { } foreign ? new[] { foreign } : [],
            .. shared[false],
            .. own,
            .. shared[true],
        ]);
    }

    /// <summary>The owner of the <c>//:</c> tasks.</summary>
    public Project WorkspaceProject { get; }

    public TaskDefiner Definer { get; }

    public IEnumerable<string> AllNames =>
        _workspace
            .Projects.Append(WorkspaceProject)
            .SelectMany(Of)
            .Where(task => !task.Definition.IsHidden)
            .Select(task => task.Definition.NeedsId ? task.Id.Text : task.Definition.Name)
            .Distinct();

    public IReadOnlyList<ProjectTask> Of(Project project)
    {
        var tasks = TasksOf(project);
        return tasks.All ??= [
            .. tasks
                .BuiltIn.Keys.Union(
                    project.IsWorkspace ? _workspaceWide.Keys : LayersOf(project).SelectMany(layer => layer.ByName.Keys)
                )
                .Select(name => Find(project, name))
                .OfType<ProjectTask>(),
        ];
    }

    public ProjectTask? Find(Project project, string name)
    {
        var tasks = TasksOf(project);
        lock (tasks)
        {
            return tasks.ByName.TryGetValue(name, out var known)
                ? known
                : tasks.ByName[name] = Define(project, name) is { } definition ? new(project, definition) : null;
        }
    }

    public ProjectTask? Find(TaskId id) =>
        (id.Project is null ? [WorkspaceProject] : _workspace.Named(id.Project))
            .Select(project => Find(project, id.Task))
            .FirstOrDefault(task => task?.Id == id);

    /// <summary>Whether any project has a task by this whole name.</summary>
    public bool AnyProjectHas(string name) =>
        _anywhere.GetOrAdd(name, _ =>
            _workspace.Projects.Any(project =>
                !project.IsAbsent
                && !(project.Discovered.HasUnknownTasks && Split(name) is not null)
                && Find(project, name) is not null
            )
        );

    /// <summary>
    /// Whether the other task runner would not run this task of a project, since it is no member, and no other config asks for it.
    /// </summary>
    public bool IsBeyondForeignConfig(ProjectTask task) =>
        task.Project.Discovered.StandsAlone
        && task.Definition.Settings is null
        && _workspace.Settings.ForeignConfig.Defines(task.Definition.Name);

    /// <summary>Whether the config has the name among its tasks, even if only to turn it off.</summary>
    public bool IsMentioned(string name) => _mentioned.Contains(name);

    /// <summary>Reads <c>project:task</c> or <c>//:task</c>. Null if the text is a task's whole name.</summary>
    /// <exception cref="UsageException">There is no such project, or it has no such task.</exception>
    public ProjectTask? Qualified(string text, Func<string, UsageException> error, bool mayBeDisabled = false)
    {
        if (
            !text.Contains(':')
            || AnyProjectHas(text)
            || (
                !text.StartsWith(WorkspacePrefix, StringComparison.Ordinal)
                && Find(WorkspaceProject, text) is { Definition.NeedsId: false }
            )
        )
        {
            return null;
        }
        if (Split(text) is not var (owner, name))
            throw error($"no project has a task '{text}', and {_workspace.Unknown(text[..text.IndexOf(':')])}");

        var project = owner == TaskId.Workspace ? WorkspaceProject : _workspace.One(owner, error);
        return Find(project, name)
            ?? (
                mayBeDisabled && SettingsFor(project, name) is { Enabled: false }
                    ? null
                    : throw error(
                        $"{(project.IsWorkspace ? "the workspace" : project.Name)} has no task '{name}'.{Suggestions.Suggest(name, Of(project).Select(task => task.Definition.Name))}"
                    )
            );
    }

    /// <summary>The project and the task that a text names, if it starts with a project's name and a colon.</summary>
    public (string Owner, string Name)? Split(string text)
    {
        for (var colon = text.IndexOf(':'); colon > 0; colon = text.IndexOf(':', colon + 1))
        {
            if (text[..colon] == TaskId.Workspace || _workspace.Named(text[..colon]).Count > 0)
                return (text[..colon], text[(colon + 1)..]);
        }

        return null;
    }

    /// <summary>Gives a layer to each project that the other task runner knows of.</summary>
    private void ReadForeignTasks(IForeignConfig foreignConfig)
    {
        WorkspacePath? FindFolder(string name) => _workspace.Named(name) is [var named, ..] ? named.Folder : null;

        foreach (var project in _workspace.Projects)
        {
            if (foreignConfig.GetTasks(project, _workspace.Checkout.Sources.Listing, FindFolder) is { } layer)
                _foreignTasks[project] = layer;
        }
    }

    /// <summary>Sets apart the definitions with the workspace's scope. A later layer need not repeat the scope, and may take it back.</summary>
    private void FindWorkspaceTasks(List<TaskLayer> layers)
    {
        var chains = new Dictionary<string, List<TaskSettings>>();
        foreach (
            var (layer, name, settings) in layers.SelectMany(layer =>
                layer.ByName.SelectMany(task => task.Value.Select(settings => (layer, task.Key, settings)))
            )
        )
        {
            _mentioned.Add(name);
            var isForAll =
                !layer.IsOwn
                && settings.Select is null
                && chains
                    .GetValueOrDefault(name)
                    ?.Exists(earlier => earlier is { IsWorkspaceWide: true, PassesThrough: false }) == true;
            if (
                settings.IsWorkspaceWide
                || name.StartsWith(WorkspacePrefix, StringComparison.Ordinal)
                || (isForAll && settings.Node["scope"] is null)
            )
            {
                chains[name.Replace(WorkspacePrefix, "")] =
                [
                    .. chains.GetValueOrDefault(name.Replace(WorkspacePrefix, ""), []),
                    settings,
                ];
            }
            else if (isForAll)
            {
                chains.Remove(name);
            }
        }

        foreach (var (name, chain) in chains)
        {
            _forWorkspace.UnionWith(chain);
            _workspaceWide[name] = chain.Aggregate((earlier, later) => TaskSettings.Merge(earlier, later)!);
        }
    }

    private Known TasksOf(Project project) =>
        _tasks.GetOrAdd(project, _ =>
            new(_workspace.Settings.HasBuiltInTasks ? project.Discovered.Tasks().ToDictionary(task => task.Name) : [])
        );

    private IEnumerable<TaskLayer> LayersOf(Project project) =>
        _foreignTasks.TryGetValue(project, out var foreign)
            ? project.Settings.Tasks.Prepend(foreign)
            : project.Settings.Tasks;

    private TaskSettings? SettingsFor(Project project, string name)
    {
        if (project.IsWorkspace)
            return _workspaceWide.GetValueOrDefault(name);

        TaskSettings? merged = null;
        foreach (var layer in LayersOf(project))
        {
            merged = TaskSettings.Merge(
                merged,
                layer
                    .ByName.GetValueOrDefault(name)
                    ?.LastOrDefault(settings =>
                        !_forWorkspace.Contains(settings)
                        && (settings.Select is not { } selector || _workspace.Selectors.Of(selector).Contains(project))
                    )
            );
        }

        return merged;
    }

    private TaskDefinition? Define(Project project, string name)
    {
        if (project.IsAbsent)
        {
            return _workspaceWide.ContainsKey(name)
                ? null
                : new(name, new BrokenAction(AbsentProjects.Advice(project.Name)));
        }

        var settings = SettingsFor(project, name);
        var task = TasksOf(project).BuiltIn.GetValueOrDefault(name);
        if (
            task is null
            && project.Discovered.HasUnknownTasks
            && _workspace.Settings.HasBuiltInTasks
            && !name.StartsWith(WorkspacePrefix, StringComparison.Ordinal)
            && !_workspaceWide.ContainsKey(name)
        )
        {
            task = new(name, new BrokenAction(project.Discovered.Problem!));
        }
        if (
            task is null
            && settings is not ({ HasAction: true } or { Enabled: false })
            && _workspace.Settings.HasBuiltInTasks
            && !_workspaceWide.ContainsKey(name)
        )
        {
            task = project.Discovered.FindTask(name);
        }
        // To the other task runner, a project with no such script has nothing to do.
        if (
            task?.Action is { MakesBundle: true }
            && _foreignTasks.GetValueOrDefault(project)?.ByName.ContainsKey(name) == true
        )
        {
            task = null;
        }
        if (task is { Action: not { MakesBundle: true } } && _foreignTasks.ContainsKey(project))
            task = task with { DependsOn = [] };
        if (settings is null)
            return task;

        if (Definer.ActionOf(settings, project) is { } action)
        {
            task = new(name, action);
        }
        else if (task is null && settings.DefaultCommand is { } command)
        {
            task = new(name, _workspace.Actions.CreateCommand(command, project));
        }
        else if (
            task is null
            && (
                settings.PassesThrough
                || (
                    settings.DependsOn is not null
                    && (
                        project.IsWorkspace
                        || settings.Select is not null
                        || IsOwn(project, name)
                        || IsGroup(name, settings)
                    )
                )
            )
        )
        {
            task = new(name, null);
        }
        if (task is null || !settings.Enabled)
            return null;

        task = Definer.Adjust(task, settings, project.Folder);
        if (settings.SeparateInputs.Count > 0)
        {
            var patterns = settings.SeparateInputs.Select(list => GlobSet.Parse(project.Folder, list.Texts));
            task = task with { AlsoReads = [.. task.AlsoReads, new([], [.. patterns])] };
        }

        return Definer.AddImpliedInputs(task, project);
    }

    private static bool IsOwn(Project project, string name) =>
        project.Settings.Tasks.Any(layer => layer.IsOwn && layer.ByName.ContainsKey(name));

    /// <summary>Whether a workspace's task with no command groups others in every project. It does if there is nothing for it to adjust.</summary>
    private bool IsGroup(string name, TaskSettings settings) =>
        settings is { Outputs.Count: 0, Inputs: null }
        && settings.DependsOn!.Any(target => target["task"]!.Text != "^" + name)
        && _groups.GetOrAdd(name, _ =>
            !_workspace.Projects.Any(project =>
                TasksOf(project).BuiltIn.ContainsKey(name) || SettingsFor(project, name) is { HasAction: true }
            )
        );

    private sealed record Known(Dictionary<string, TaskDefinition> BuiltIn)
    {
        public Dictionary<string, ProjectTask?> ByName { get; } = [];

        public IReadOnlyList<ProjectTask>? All { get; set; }
    }
}
