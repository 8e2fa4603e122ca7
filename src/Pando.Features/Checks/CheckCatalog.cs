using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Features.Checks;

/// <summary>All the checks of a workspace: the built-in ones, with the config laid over them.</summary>
internal sealed class CheckCatalog
{
    private readonly Workspace _workspace;
    private readonly List<(string Name, TaskSettings Settings, bool IsOwn)> _written;
    private readonly List<string> _names;
    private readonly Dictionary<string, TaskSettings> _workspaceWide = [];
    private readonly ILookup<Project, Check> _byUser;

    /// <param name="workspace">The workspace.</param>
    /// <param name="ofWorkspace">The built-in checks that belong to no project.</param>
    /// <exception cref="UsageException">The config names a check or a task that does not exist.</exception>
    public CheckCatalog(Workspace workspace, params CheckDefinition[] ofWorkspace)
    {
        _workspace = workspace;
        var shared = workspace.Settings.Layers.ToLookup(layer => layer.IsOverlay, layer => layer.Checks);
        var own = workspace.Projects.SelectMany(project => project.Settings.Checks.Where(layer => layer.IsOwn));
        _written =
        [
            .. shared[false]
                .Concat(own)
                .Concat(shared[true])
                .SelectMany(layer =>
                    layer.ByName.SelectMany(check => check.Value.Select(settings => (check.Key, settings, layer.IsOwn)))
                ),
        ];
        _names = [.. CheckNames.BuiltIn.Union(_written.Select(check => check.Name))];
        foreach (var same in _written.GroupBy(check => check.Name))
        {
            Sort(
                same.Key,
                [.. same.Select(check => (check.Settings, check.IsOwn))],
                Array.Exists(ofWorkspace, check => check.Name == same.Key)
            );
        }

        List<Check> checks =
        [
            .. ofWorkspace
                .Select(check => check.Name)
                .Union(_workspaceWide.Keys)
                .Select(name =>
                    Define(
                        workspace.Tasks.WorkspaceProject,
                        Array.Find(ofWorkspace, check => check.Name == name) ?? new(name),
                        _workspaceWide.GetValueOrDefault(name)
                    )
                )
                .OfType<Check>(),
        ];
        var ofProjects = Threads
            .Map(workspace.Projects, project => OfProject(project).ToList())
            .SelectMany(some => some)
            .ToLookup(check => check.Definition.SharedAt is not null && !check.IsAbsent);
        checks.AddRange(ofProjects[false]);
        foreach (
            var users in ofProjects[true].GroupBy(check => (check.Name, check.Project.Kind, check.Definition.SharedAt))
        )
        {
            checks.Add(
                Share([.. users], isNameFree: !checks.Exists(check => check.Label == new TaskId(null, users.Key.Name)))
            );
        }
        All = checks;
        _byUser = checks
            .SelectMany(check =>
                check.Users.DefaultIfEmpty(workspace.Tasks.WorkspaceProject).Select(user => (user, check))
            )
            .ToLookup(pair => pair.user, pair => pair.check);
    }

    public IReadOnlyList<Check> All { get; }

    /// <summary>Every name that a check may go by.</summary>
    public IEnumerable<string> Names => _names.Union(CheckNames.Tools);

    public IEnumerable<Check> Of(Project project) => _byUser[project];

    /// <summary>The project's checks by a name or a tool's name. The name goes first.</summary>
    public List<Check> Find(Project project, string name) =>
        _byUser[project].Where(check => check.Name == name).ToList() is [_, ..] named
            ? named
            : [.. _byUser[project].Where(check => check.GoesBy(name))];

    /// <summary>A check that several projects share is the workspace's, unless another has taken that name.</summary>
    private Check Share(List<Check> same, bool isNameFree)
    {
        var (first, users) = (same[0], same.ConvertAll(check => check.Project));
        if (first.Definition.IsForRoot)
        {
            var name =
                isNameFree && _workspace.Projects.Count > 1
                    ? first.Name
                    : $"{first.Name} ({first.Project.Kind} at {first.Definition.SharedAt})";
            return first with { Label = new(null, name), Project = _workspace.Tasks.WorkspaceProject, Users = users };
        }

        return users is [var only] && (only.Folder == first.Definition.SharedAt || _workspace.Projects.Count == 1)
                ? first
            : isNameFree
                ? first with
                {
                    Label = new(null, first.Name),
                    Project = _workspace.Tasks.WorkspaceProject,
                    Users = users,
                }
            : first with { Users = users };
    }

    /// <summary>Refuses a name that means nothing, and sets apart one that belongs to the whole workspace.</summary>
    private void Sort(string name, List<(TaskSettings Settings, bool IsOwn)> written, bool isWorkspaces)
    {
        var place = written[0].Settings.Node.Place;
        if (
            !written.Exists(one => one.Settings.HasAction)
            && !CheckNames.BuiltIn.Contains(name)
            && !CheckNames.Tools.Contains(name)
        )
        {
            throw place.Error(
                $"there is no built-in check '{name}', so it needs a command or a task.{Suggestions.Suggest(name, CheckNames.BuiltIn.Concat(CheckNames.Tools))}"
            );
        }
        var tasks = _workspace.Tasks;
        foreach (
            var task in written
                .Select(one => one.Settings.Task)
                .OfType<ConfigNode>()
                .Where(task => OneTask(task) is null && !tasks.AnyProjectHas(task.Text!))
        )
        {
            throw task.Place.Error(
                $"no project has a task '{task.Text}'.{Suggestions.Suggest(task.Text!, tasks.AllNames)}"
            );
        }

        var merged = written
            .Where(one => !one.IsOwn || one.Settings.IsWorkspaceWide)
            .Select(one => one.Settings)
            .Aggregate(default(TaskSettings), TaskSettings.Merge);
        if (
            merged is null
            || !(
                isWorkspaces
                || merged.IsWorkspaceWide
                || (merged is { Task: { } named, Select: null } && OneTask(named) is not null)
            )
        )
        {
            return;
        }
        _workspaceWide[name] =
            merged.HasAction || isWorkspaces || !merged.Enabled
                ? merged
                : throw place.Error(
                    $"the check '{name}' needs a command or a task, to run once for the whole workspace."
                );
    }

    /// <summary>The task that a name stands for whoever says it: the workspace's, or one that is named with its project.</summary>
    private ProjectTask? OneTask(ConfigNode name) =>
        _workspace.Tasks.Qualified(name.Text!, name.Place.Error)
        ?? (
            _workspace.Tasks.Find(_workspace.Tasks.WorkspaceProject, name.Text!) is { } shared
            && (!shared.Definition.NeedsId || !_workspace.Tasks.AnyProjectHas(name.Text!))
                ? shared
                : null
        );

    private IEnumerable<Check> OfProject(Project project)
    {
        if (project.IsAbsent)
            yield break;

        var builtIn = _workspace.Settings.HasBuiltInTasks ? project.Discovered.Checks().ToList() : [];
        var written = project
            .Settings.Checks.SelectMany(layer => layer.ByName.Keys)
            .Distinct()
            .ToDictionary(name => name, name => SettingsFor(project, name));

        // A tool's name with a command of its own takes the place of the built-in check. With none, it adjusts that check.
        bool IsOwnCheck(string name) =>
            _workspaceWide.ContainsKey(name) || written.GetValueOrDefault(name) is { HasAction: true };
        foreach (
            var definition in builtIn.Concat(
                written.Keys.Except(builtIn.Select(check => check.Name)).Select(name => new CheckDefinition(name))
            )
        )
        {
            var tools = definition.Tools.Except(CheckNames.BuiltIn).ToList();
            if (
                _workspaceWide.ContainsKey(definition.Name)
                || (tools.Exists(IsOwnCheck) && !IsOwnCheck(definition.Name))
            )
            {
                continue;
            }
            var settings = tools
                .Where(tool => !IsOwnCheck(tool))
                .Prepend(definition.Name)
                .Select(written.GetValueOrDefault)
                .Aggregate(TaskSettings.Merge);
            if (
                !(definition.IsForRoot && (settings is { HasAction: true } || project.Discovered.Problem is not null))
                && Define(project, definition, settings) is { } check
            )
            {
                yield return check;
            }
        }
    }

    private TaskSettings? SettingsFor(Project project, string name) =>
        project
            .Settings.Checks.Select(layer =>
                layer
                    .ByName.GetValueOrDefault(name)
                    ?.LastOrDefault(settings =>
                        settings.Select is not { } selector || _workspace.Selectors.Of(selector).Contains(project)
                    )
            )
            .Aggregate(default(TaskSettings), TaskSettings.Merge);

    private Check? Define(Project project, CheckDefinition definition, TaskSettings? settings)
    {
        if (settings is { HasAction: true })
        {
            definition = new(definition.Name)
            {
                NeedsCompiler = definition.NeedsCompiler,
                IsCached = false,
                Task = settings.Task?.Text,
                Action = _workspace.Tasks.Definer.ActionOf(settings, project),
            };
        }
        else if (
            project.Discovered.Problem is { } problem
            && (definition.Action is not null || definition.Task is not null)
        )
        {
            definition = definition.Absent is null
                ? new(definition.Name, definition.Tools)
                {
                    NeedsCompiler = true,
                    Task = definition.Task,
                    Action = definition.Task is null ? new BrokenAction(problem) : null,
                }
                : definition;
        }
        if (settings is { Enabled: false } || definition is { Action: null, Task: null, Absent: null })
            return null;

        var task = definition.Task is not { } name
            ? null
            : (settings?.Task is { } named ? OneTask(named) : null) ?? _workspace.Tasks.Find(project, name);
        task = task is { Definition.IsHidden: false } ? task : null;
        definition = definition.SkippedUnless(
            task is not null || definition.Action is not null,
            definition.WhyNoTask ?? $"it has no task '{definition.Task}'"
        );
        definition = definition.SkippedUnless(
            definition is not { Name: CheckNames.UnusedDeps, SharedAt: not null }
                || !_workspace.Checkout.Sparse.IsNarrowed,
            "an absent project may use what seems unused"
        );
        var position = _names.IndexOf(definition.Name);
        return new(
            new(project.IsWorkspace ? null : project.Name, definition.Name),
            task?.Project ?? project,
            definition,
            settings
        )
        {
            Task = task,
            Users = project.IsWorkspace ? [] : [project],
            Place = (settings?.Order ?? 0, position < 0 ? _names.Count : position),
        };
    }
}
