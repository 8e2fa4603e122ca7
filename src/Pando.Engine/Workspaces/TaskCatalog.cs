using System.Collections.Concurrent;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>
/// Looks up each project's tasks, by name (<c>build</c>) or by id (<c>app:build</c>, or <c>//:build</c> for a task of
/// the workspace itself). They are the built-in tasks, with the config laid over them. A task is defined when it is
/// first asked for, from any thread, and every later lookup returns the same object.
/// </summary>
internal sealed class TaskCatalog
{
    public const string WorkspacePrefix = TaskId.WorkspaceName + ":";

    private readonly Workspace _workspace;
    private readonly TaskConfig _config;
    private readonly TaskMerger _merger;
    private readonly ConcurrentDictionary<Project, CachedTasks> _tasksByProject = new();
    private readonly ConcurrentDictionary<string, bool> _isInAnyProject = new();

    public TaskCatalog(Workspace workspace, TaskConfig config, List<WorkspaceScript> scripts)
    {
        _workspace = workspace;
        _config = config;
        Definer = new TaskDefiner(workspace);
        WorkspaceProject = CreateWorkspaceProject(scripts);
        _merger = new TaskMerger(workspace, config, Definer, project => GetCachedTasks(project).BuiltIn);
    }

    /// <summary>The placeholder project that owns the <c>//:</c> tasks.</summary>
    public Project WorkspaceProject { get; }

    public TaskDefiner Definer { get; }

    /// <summary>Every name that <c>pando run</c> accepts for a task that is not hidden.</summary>
    public IEnumerable<string> AllNames =>
        _workspace
            .Projects.Append(WorkspaceProject)
            .SelectMany(GetAll)
            .Where(task => !task.Definition.IsHidden)
            .Select(task => task.Definition.RequiresFullId ? task.Id.Text : task.Definition.Name)
            .Distinct();

    public static bool HasWorkspacePrefix(string name) => name.StartsWith(WorkspacePrefix, StringComparison.Ordinal);

    /// <summary>Lists a project's tasks.</summary>
    public IReadOnlyList<ProjectTask> GetAll(Project project)
    {
        var cached = GetCachedTasks(project);
        if (cached.All is null)
        {
            var names = cached.BuiltIn.Keys.Union(_config.ListTaskNames(project));
            cached.All = [.. names.Select(name => Find(project, name)).OfType<ProjectTask>()];
        }

        return cached.All;
    }

    public ProjectTask? Find(Project project, string name)
    {
        var cached = GetCachedTasks(project);
        lock (cached)
        {
            if (cached.ByName.TryGetValue(name, out var known))
                return known;

            var definition = _merger.Define(project, name);
            var task = definition is null ? null : new ProjectTask(project, definition);
            cached.ByName[name] = task;
            return task;
        }
    }

    /// <summary>The id must be exactly the task's own. One with a project's path for its name finds nothing.</summary>
    public ProjectTask? Find(TaskId id)
    {
        var projects = id.Project is null ? [WorkspaceProject] : _workspace.FindByNameOrPath(id.Project);
        return projects.Select(project => Find(project, id.Task)).FirstOrDefault(task => task?.Id == id);
    }

    /// <summary>Whether any project has a task with exactly this name, which may contain a colon.</summary>
    public bool AnyProjectHas(string name) =>
        _isInAnyProject.GetOrAdd(name, _ => _workspace.Projects.Any(project => HasTask(project, name)));

    /// <summary>
    /// For a workspace with the config of another task runner, such as Turborepo: whether that runner defines the task
    /// but would not run it here, because the project is not a member of the package manager's workspace. It is false
    /// if any config has settings for the task in this project.
    /// </summary>
    public bool IsSkippedByForeignRunner(ProjectTask task) =>
        task.Project.Discovered.IsStandalone
        && task.Definition.Settings is null
        && _workspace.Settings.ForeignConfig.DefinesTask(task.Definition.Name);

    /// <inheritdoc cref="TaskConfig.IsMentioned"/>
    public bool IsMentioned(string name) => _config.IsMentioned(name);

    /// <summary>Finds the task with an id such as <c>app:build</c>. Null if the text is just a task's name.</summary>
    /// <param name="text">A task's name, <c>project:task</c> or <c>//:task</c>.</param>
    /// <param name="createError">Turns a message into an error that says where the user wrote the text.</param>
    /// <param name="mayBeDisabled">Whether a task that the config turns off gives null, and not an error.</param>
    /// <exception cref="UsageException">There is no such project, or it has no such task.</exception>
    public ProjectTask? ResolveId(string text, Func<string, UsageException> createError, bool mayBeDisabled = false)
    {
        if (IsPlainTaskName(text))
            return null;

        if (SplitId(text) is not var (projectName, taskName))
        {
            var unknownProject = _workspace.DescribeUnknownProject(text[..text.IndexOf(':')]);
            throw createError($"no project has a task '{text}', and {unknownProject}");
        }

        var project =
            projectName == TaskId.WorkspaceName ? WorkspaceProject : _workspace.GetProject(projectName, createError);
        if (Find(project, taskName) is { } task)
            return task;
        if (mayBeDisabled && _config.GetSettings(project, taskName) is { IsEnabled: false })
            return null;

        var owner = project.IsWorkspace ? "the workspace" : project.Name;
        var suggestion = Suggestions.Suggest(taskName, GetAll(project).Select(other => other.Definition.Name));
        throw createError($"{owner} has no task '{taskName}'.{suggestion}");
    }

    /// <summary>
    /// Splits a task's id at the first colon that follows a project's name or <c>//</c>. Both parts may contain colons
    /// of their own. Null if the text starts with no project's name.
    /// </summary>
    public TaskIdParts? SplitId(string text)
    {
        for (var colon = text.IndexOf(':'); colon > 0; colon = text.IndexOf(':', colon + 1))
        {
            var owner = text[..colon];
            if (owner == TaskId.WorkspaceName || _workspace.FindByNameOrPath(owner).Count > 0)
                return new TaskIdParts(owner, text[(colon + 1)..]);
        }

        return null;
    }

    /// <summary>
    /// The workspace's built-in tasks are the scripts of manifests that only group projects, such as a Mix umbrella.
    /// Of two scripts with the same name, the first wins. The project's external inputs are those of the first script's
    /// manifest, which is the one with the shortest path in its ecosystem.
    /// </summary>
    private static Project CreateWorkspaceProject(List<WorkspaceScript> scripts)
    {
        var discovered = new DiscoveredProject(
            ProjectKinds.Custom,
            TaskId.WorkspaceName,
            WorkspacePath.Root,
            Manifest: null
        )
        {
            GetTasks = () => scripts.Select(script => script.Task).DistinctBy(task => task.Name),
            GetExternalInputs = () => scripts.Count == 0 ? ExternalInputs.None : scripts[0].ManifestInputs.Value,
        };
        return new Project(TaskId.WorkspaceName, discovered, ProjectSettings.None);
    }

    private bool HasTask(Project project, string name)
    {
        if (project.IsAbsent)
            return false;

        // A project whose tasks cannot be read has a failing task of every name. That must not make an id such as
        // "app:build" pass for a plain name.
        if (project.Discovered.HasUnknownTasks && SplitId(name) is not null)
            return false;

        return Find(project, name) is not null;
    }

    /// <summary>A name such as <c>test:unit</c> looks like an id, but is none if some task has it.</summary>
    private bool IsPlainTaskName(string text)
    {
        if (!text.Contains(':') || AnyProjectHas(text))
            return true;

        return !HasWorkspacePrefix(text) && Find(WorkspaceProject, text) is { Definition.RequiresFullId: false };
    }

    private CachedTasks GetCachedTasks(Project project) =>
        _tasksByProject.GetOrAdd(project, _ => new CachedTasks(ListBuiltInTasks(project)));

    private Dictionary<string, TaskDefinition> ListBuiltInTasks(Project project) =>
        _workspace.Settings.HasBuiltInTasks ? project.Discovered.GetTasks().ToDictionary(task => task.Name) : [];

    /// <summary>What is known so far of one project's tasks.</summary>
    private sealed class CachedTasks(Dictionary<string, TaskDefinition> builtIn)
    {
        public Dictionary<string, TaskDefinition> BuiltIn => builtIn;

        /// <summary>The result of each lookup. Null means that the project has no such task.</summary>
        public Dictionary<string, ProjectTask?> ByName { get; } = [];

        public IReadOnlyList<ProjectTask>? All { get; set; }
    }
}
