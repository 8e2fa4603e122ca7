using System.Collections.Concurrent;
using Pando.Config;
using Pando.Config.Syntax;
using Pando.Ecosystems;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Tasks;

namespace Pando.Workspaces;

/// <summary>Each project's tasks: the built-in ones, with the config laid over them.</summary>
internal sealed class TaskCatalogue
{
    private const string WorkspacePrefix = TaskId.Workspace + ":";
    private readonly Workspace _workspace;
    private readonly Toolbox _tools;
    private readonly ConcurrentDictionary<Project, ConcurrentDictionary<string, ProjectTask?>> _tasks = new();
    private readonly ConcurrentDictionary<Project, Dictionary<string, TaskDefinition>> _builtIn = new();
    private readonly ConcurrentDictionary<string, bool> _groups = new();
    private readonly ConcurrentDictionary<string, bool> _anywhere = new();
    private readonly Dictionary<string, TaskSettings> _workspaceWide = [];

    public TaskCatalogue(Workspace workspace, Toolbox tools, List<(TaskDefinition Task, Lazy<Reach> Reach)> scripts)
    {
        (_workspace, _tools) = (workspace, tools);
        Itself = new(TaskId.Workspace, new(Catalogue.Custom, TaskId.Workspace, WorkspacePath.Root, null)
        {
            Tasks = () => scripts.Select(script => script.Task).DistinctBy(task => task.Name),
            Reach = () => scripts.Count == 0 ? Reach.None : scripts[0].Reach.Value,
        }, []);
        foreach (var (name, settings) in workspace.Projects.SelectMany(project => project.Settings).Select(layer => layer.Tasks).Prepend(workspace.Settings.Tasks).SelectMany(tasks => tasks))
        {
            if (IsWorkspaceWide(name, settings) && name.Replace(WorkspacePrefix, "") is var bare)
                _workspaceWide[bare] = TaskSettings.Merge(_workspaceWide.GetValueOrDefault(bare), settings)!;
        }
    }

    /// <summary>The owner of the <c>//:</c> tasks.</summary>
    public Project Itself { get; }

    public IEnumerable<string> AllNames => _workspace.Projects.Append(Itself).SelectMany(Of).Select(task => task.Definition.NeedsId ? task.Id.Text : task.Definition.Name).Distinct();

    public IEnumerable<ProjectTask> Of(Project project) => BuiltIn(project).Keys
        .Concat(project.IsWorkspace ? _workspaceWide.Keys : _workspace.Settings.Tasks.Keys.Concat(project.Settings.SelectMany(layer => layer.Tasks.Keys)))
        .Distinct().Select(name => Find(project, name)).OfType<ProjectTask>();

    public ProjectTask? Find(Project project, string name) => _tasks.GetOrAdd(project, _ => new(concurrencyLevel: 1, capacity: 3))
        .GetOrAdd(name, _ => Define(project, name) is { } definition ? new(project, definition) : null);

    public ProjectTask? Find(TaskId id) => (id.Project is null ? [Itself] : _workspace.Named(id.Project)).Select(project => Find(project, id.Task)).FirstOrDefault(task => task?.Id == id);

    /// <summary>Whether any project has a task by this whole name.</summary>
    public bool AnyProjectHas(string name) => _anywhere.GetOrAdd(name, _ =>
        _workspace.Projects.Any(project => !(project.Found.HasUnknownTasks && IsQualified(name)) && Find(project, name) is not null));

    /// <summary>Reads <c>project:task</c> or <c>//:task</c>. Null if the text is a task's whole name.</summary>
    /// <exception cref="UsageException">There is no such project, or it has no such task.</exception>
    public ProjectTask? Qualified(string text, Func<string, UsageException> error, bool mayBeDisabled = false)
    {
        if (!text.Contains(':') || AnyProjectHas(text) || (!text.StartsWith(WorkspacePrefix, StringComparison.Ordinal) && Find(Itself, text) is { Definition.NeedsId: false }))
            return null;
        if (Split(text) is not var (owner, name))
            throw error($"no project has a task '{text}', and {_workspace.Unknown(text[..text.IndexOf(':')])}");

        var project = owner == TaskId.Workspace ? Itself : _workspace.One(owner, error);
        return Find(project, name) ?? (mayBeDisabled && SettingsFor(project, name) is { Enabled: false }
            ? null
            : throw error($"{(project.IsWorkspace ? "the workspace" : project.Name)} has no task '{name}'.{Spelling.Suggest(name, Of(project).Select(task => task.Definition.Name))}"));
    }

    /// <summary>The tasks that must run before this one.</summary>
    /// <exception cref="UsageException">The config names a task that exists nowhere.</exception>
    public IEnumerable<ProjectTask> DependenciesOf(ProjectTask task) => task.Definition.DependsOn.SelectMany(dependency => Resolve(task, dependency)).Distinct();

    private static bool IsWorkspaceWide(string name, TaskSettings settings) => settings.IsWorkspaceWide || name.StartsWith(WorkspacePrefix, StringComparison.Ordinal);

    private bool IsQualified(string text) => Split(text) is not null;

    private (string Owner, string Name)? Split(string text)
    {
        for (var colon = text.IndexOf(':'); colon > 0; colon = text.IndexOf(':', colon + 1))
        {
            if (text[..colon] == TaskId.Workspace || _workspace.Named(text[..colon]).Count > 0)
                return (text[..colon], text[(colon + 1)..]);
        }

        return null;
    }

    private IEnumerable<ProjectTask> Resolve(ProjectTask task, TaskDependency dependency)
    {
        var (project, name) = (task.Project, dependency.Target.TrimStart('^'));
        var isUpstream = dependency.Target[0] == '^';
        UsageException Error(string message) => dependency.Place?.Error(message) ?? new(message);
        if (!isUpstream && !_workspace.Settings.Tasks.ContainsKey(name) && Qualified(name, Error, mayBeDisabled: true) is { } named)
            return [named];
        if (!isUpstream && (Find(project, name) ?? (Find(Itself, name) is { Definition.NeedsId: false } shared ? shared : null)) is { } own)
            return [own];
        if (dependency.Place is not null && !AnyProjectHas(name) && !IsQualified(name) && !IsMentioned(name))
            throw Error($"no project has a task '{name}'.{Spelling.Suggest(name, AllNames)}");

        // The workspace stands on all its projects.
        var searched = project.IsWorkspace ? _workspace.Projects
            : isUpstream ? Graphs.Reachable(project.Dependencies, next => Find(next, name) is null ? next.Dependencies : [])
            : [];
        return searched.Select(other => Find(other, name)).OfType<ProjectTask>();
    }

    private bool IsMentioned(string name) => _workspace.Settings.Tasks.ContainsKey(name) || _workspace.Projects.Any(project => project.Settings.Any(layer => layer.Tasks.ContainsKey(name)));

    private Dictionary<string, TaskDefinition> BuiltIn(Project project) => _builtIn.GetOrAdd(project, _ => project.Found.Tasks().ToDictionary(task => task.Name));

    private TaskSettings? SettingsFor(Project project, string name) => project.IsWorkspace
        ? _workspaceWide.GetValueOrDefault(name)
        : project.Settings.Select(layer => layer.Tasks).Prepend(_workspace.Settings.Tasks)
            .Select(tasks => tasks.GetValueOrDefault(name) is { } settings && !IsWorkspaceWide(name, settings) ? settings : null).Aggregate(TaskSettings.Merge);

    private TaskDefinition? Define(Project project, string name)
    {
        var settings = SettingsFor(project, name);
        var task = BuiltIn(project).GetValueOrDefault(name);
        if (task is null && project.Found.HasUnknownTasks && !name.StartsWith(WorkspacePrefix, StringComparison.Ordinal) && !_workspaceWide.ContainsKey(name))
            task = new(name, new BrokenAction(project.Found.Problem!));
        if (settings is null)
            return task;
        if (settings.Command is { } command)
            task = new(name, new CommandAction(command is Scalar ? command.Text : null, command.Texts, _tools, hasLockfileShare: project.Kind == "node"));
        else if (task is null && settings.DependsOn is not null && (project.IsWorkspace || project.Settings.Any(layer => layer.Tasks.ContainsKey(name)) || IsGroup(name)))
            task = new(name, null);
        return task is null || !settings.Enabled ? null : Adjust(task, settings, project.Folder);
    }

    /// <summary>Whether a workspace's task with no command groups others in every project. It does if there is nothing for it to adjust.</summary>
    private bool IsGroup(string name) => _groups.GetOrAdd(name, _ =>
        _workspace.Settings.Tasks[name] is { Outputs.Count: 0, Inputs: null, DependsOn: { } dependsOn } && dependsOn.Any(target => target.Text != "^" + name)
        && !_workspace.Projects.Any(project => BuiltIn(project).ContainsKey(name) || SettingsFor(project, name)?.Command is not null));

    private TaskDefinition Adjust(TaskDefinition task, TaskSettings settings, WorkspacePath folder) => task with
    {
        Description = settings.Description ?? task.Description,
        DependsOn = settings.DependsOn is { } targets
            ? [.. task.DependsOn.Where(dependency => !dependency.IsOnlyDefault), .. targets.Select(target => new TaskDependency(target.Text!, target.Place))]
            : task.DependsOn,
        Inputs = settings.Inputs is not { } inputs ? task.Inputs
            : task.Action is { IsUnderstood: true } || inputs.All(pattern => pattern.StartsWith('!')) && inputs.Count > 0 ? [.. inputs.Prepend(TaskDefinition.DefaultInputs).Distinct()]
            : inputs,
        Outputs = settings.Outputs,
        EnvInputs = settings.EnvInputs,
        Env = settings.Env,
        Cwd = settings.Cwd is not { } cwd ? task.Cwd
            : cwd.StartsWith("//", StringComparison.Ordinal) ? WorkspacePath.Root.Join(cwd)
            : _workspace.Checkout.Root.Resolve(folder, cwd),
        Cache = settings.Cache,
        NeedsId = task.NeedsId && !settings.IsWorkspaceWide,
    };
}
