using Pando.Engine.Workspaces;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Changes;

internal enum ProjectStatus
{
    Unaffected,
    Affected,
    Modified,
}

/// <summary>Why a change touches a project directly.</summary>
/// <param name="File">The changed file, if it comes down to one.</param>
/// <param name="Reason">What that file is to the project.</param>
internal sealed record ChangeCause(WorkspacePath? File, string Reason);

/// <summary>Whom a set of changes affects, and why.</summary>
internal sealed class ChangeImpact
{
    private readonly Workspace _workspace;
    private readonly ChangeSet _changes;
    private readonly WorkspacePath[] _files;
    private readonly HashSet<WorkspacePath> _changed;
    private readonly HiddenChanges _hidden;
    private readonly HashSet<Project> _modified = [];

    // The nodes are projects and //: tasks.
    private readonly Dictionary<object, List<ChangeCause>> _causes = [];
    private readonly Dictionary<object, List<object>> _needs = [];
    private readonly Dictionary<object, object?> _reachedFrom = [];

    public ChangeImpact(Workspace workspace, ChangeSet changes)
    {
        using var measured = workspace.Checkout.Timeline.Measure("find who is affected");
        (_workspace, _changes) = (workspace, changes);
        _files = [.. changes.Files.Where(file => !file.Parent.AndAbove().Any(workspace.IsToolFolder))];
        _hidden = new(workspace.Checkout, _files);
        _changed = [.. _files, .. _hidden.ThroughLinks.Select(alias => alias.Path)];
        Unowned = [.. _files.Where(file => !file.IsOutside && !workspace.OwnersOf(file).Any())];
        FindModified();
        FindReached();
        FindBereft();
        Spread();
    }

    public ChangeRange Range => _changes.Range;

    /// <summary>The changed files that lie in no project's folder.</summary>
    public IReadOnlyList<WorkspacePath> Unowned { get; }

    private List<WorkspacePath> ChangedConfig =>
        field ??= [
            .. _workspace.Settings.Files.Governing.Select(_workspace.Checkout.Root.Relative).Where(_changed.Contains),
        ];

    public ProjectStatus StatusOf(Project project) =>
        _modified.Contains(project) ? ProjectStatus.Modified
        : _reachedFrom.ContainsKey(project) ? ProjectStatus.Affected
        : ProjectStatus.Unaffected;

    /// <summary>Gives each stand-in the status of the project that it stands for.</summary>
    public ChangeImpact Also(Dictionary<Project, Project> standIns)
    {
        _modified.UnionWith(standIns.Keys.Where(standIn => _modified.Contains(standIns[standIn])).ToList());
        foreach (var (standIn, _) in standIns.Where(pair => _reachedFrom.ContainsKey(pair.Value)))
            _reachedFrom[standIn] = null;
        return this;
    }

    public bool Affects(ProjectTask workspaceTask) => _reachedFrom.ContainsKey(workspaceTask);

    /// <summary>Whether a change reaches a task that is not among the workspace's own, as a check is not.</summary>
    public bool Touches(ProjectTask task) => Range.IsEverything || Touching(task).Any();

    public bool Touches(FileGroup group) => Range.IsEverything || _changed.Any(group.Matches);

    public IReadOnlyList<ChangeCause> CausesOf(object node) => _causes.GetValueOrDefault(node) ?? [];

    /// <summary>The affected projects and <c>//:</c> tasks that it depends on.</summary>
    public IEnumerable<string> Through(Project project) =>
        _needs[project]
            .Where(_reachedFrom.ContainsKey)
            .Select(node => node.ToString()!)
            .Distinct()
            .Order(StringComparer.Ordinal);

    /// <summary>A shortest chain of dependents, from something that a change touches directly to this project.</summary>
    public List<object> ChainTo(Project project)
    {
        var chain = new List<object>();
        for (object? node = project; node is not null; node = _reachedFrom.GetValueOrDefault(node))
            chain.Insert(0, node);
        return chain;
    }

    private void Add(object node, WorkspacePath? file, string reason)
    {
        _causes.TryAdd(node, []);
        _causes[node].Add(new(file, reason));
    }

    private void FindModified()
    {
        foreach (var file in _files)
        {
            foreach (var owner in _workspace.OwnersOf(file))
            {
                _modified.Add(owner);
                Add(owner, file, "is in its folder");
            }
        }

        foreach (var project in _workspace.Projects.Where(project => Range.IsEverything && _modified.Add(project)))
            Add(project, null, "everything counts as modified");
    }

    private void FindReached()
    {
        var foreignConfig = _workspace.Settings.ForeignConfig;
        var foreignFiles = foreignConfig.RootFiles.Where(_changed.Contains).ToList();
        var projects = _workspace.Projects.Where(project => !_modified.Contains(project)).ToList();
        var found = Threads.Map(projects, project =>
            _files.Length == 0
                ? []
                : Reached([
                    _workspace.Inputs.Of(project),
                    .. _workspace
                        .Tasks.Of(project)
                        .Where(task =>
                            task.Definition
                                is not { Inputs: [TaskDefinition.DefaultInputs], Action: null or { IsBuiltIn: true } }
                        )
                        .Select(_workspace.Inputs.Of),
                ])
        );
        foreach (var (project, causes) in projects.Zip(found))
        {
            causes.ForEach(cause => Add(project, cause.File, cause.Reason));
            ChangedConfig.ForEach(file => Add(project, file, "is its configuration"));
            if (foreignConfig.AppliesTo(project))
                foreignFiles.ForEach(file => Add(project, file, "is its configuration"));
            if (project.Discovered.Problem is not null)
                Add(project, null, "its manifest cannot be read");
        }

        foreach (var task in _workspace.Tasks.Of(_workspace.Tasks.WorkspaceProject))
        {
            foreach (
                var cause in Touching(task)
                    .Concat(foreignFiles.Select(file => new ChangeCause(file, "is one of its inputs")))
            )
            {
                Add(task, cause.File, cause.Reason);
            }
            if (Range.IsEverything)
                Add(task, null, "everything counts as modified");
        }
    }

    private IEnumerable<ChangeCause> Touching(ProjectTask task)
    {
        var inputs = _workspace.Inputs.Of(task);
        var own = _files.Where(file => task.Project.IsWorkspace && !file.IsOutside && inputs.KeepsOwn(file));
        return Reached([inputs])
            .Concat(own.Concat(ChangedConfig).Select(file => new ChangeCause(file, "is one of its inputs")));
    }

    private List<ChangeCause> Reached(TaskInputs[] inputs)
    {
        var causes = _files
            .Where(file => Array.Exists(inputs, some => some.Reaches(file)))
            .Select(file => new ChangeCause(file, "is one of its inputs"))
            .ToList();
        causes.AddRange(
            _hidden
                .ThroughLinks.Where(alias =>
                    Array.Exists(inputs, some =>
                        some.Reaches(alias.Path) || some.Slices.Any(slice => slice.File == alias.Path)
                    ) || _workspace.OwnersOf(alias.Path).Contains(inputs[0].Project)
                )
                .Select(alias => new ChangeCause(alias.File, $"is its input {alias.Path}, through a link"))
        );
        causes.AddRange(
            _hidden
                .GoneFolders.Where(alias => inputs[0].Groups.Any(group => group.Files.Contains(alias.Path)))
                .Select(alias => new ChangeCause(alias.File, $"was in {alias.Path}, which it looks for"))
        );
        causes.AddRange(
            _hidden
                .Submodules.Where(folder => Array.Exists(inputs, some => some.MayReachBelow(folder)))
                .Select(folder => new ChangeCause(folder, "may hold some of its inputs"))
        );
        foreach (var slice in inputs[0].Slices.Where(slice => _changed.Contains(slice.File)))
        {
            causes.AddRange(
                KeyParts
                    .Compare(slice.Read(_changes.Before(slice.File)), slice.Read(_changes.After(slice.File)))
                    .Select(change => new ChangeCause(slice.File, $"changes it: {change}"))
            );
        }
        return causes;
    }

    /// <summary>Finds those who depend by name on a project that was deleted, renamed or given another version, and so have no edge to it any more.</summary>
    private void FindBereft()
    {
        foreach (var ecosystem in _workspace.Ecosystems)
        {
            var projects = _workspace.Projects.Where(project => project.Kind == ecosystem.Kind).ToList();
            var manifests = _files.Where(file => ecosystem.IsManifest(file.Name)).ToList();
            foreach (
                var absent in manifests.Where(file =>
                    Range.Head is not null
                    && !_workspace.Checkout.Sources.Listing.Contains(file)
                    && _changes.ContentAfter(file) is not null
                )
            )
            {
                _workspace.Checkout.Notices.Warn(
                    $"{absent} is in --head but not in the work tree, where pando reads the projects. Check that commit out first."
                );
            }

            var users =
                manifests.Count == 0
                    ? null
                    : projects
                        .SelectMany(project => NamesUsedBy(project).Select(name => (Name: name, project)))
                        .ToLookup(use => use.Name, use => use.project);
            foreach (var manifest in users is { Count: > 0 } ? manifests : [])
            {
                if (
                    ecosystem.PackageIn(() => _changes.ContentBefore(manifest)) is not { } was
                    || was == ecosystem.PackageIn(() => _changes.ContentAfter(manifest))
                )
                {
                    continue;
                }
                foreach (var user in users![was.Name].Where(user => !_modified.Contains(user)))
                {
                    Add(
                        user,
                        manifest,
                        $"was the manifest of {was.Name} {was.Version}".TrimEnd() + ", which it depends on"
                    );
                }
            }
        }
    }

    private IEnumerable<string> NamesUsedBy(Project project) =>
        project
            .Discovered.Packages.Select(package => package.Name)
            .Union(_workspace.Settings.FollowsImports ? _workspace.ImportsOf(project)?.Packages ?? [] : []);

    private void Spread()
    {
        var tasks = _workspace.Tasks;
        IEnumerable<object> Named(ProjectTask task) =>
            task.Project.IsWorkspace
            || task.Definition.DependsOn.Any(dependency =>
                dependency.Place is not null && !dependency.Target.StartsWith('^')
            )
                ? _workspace
                    .DependenciesOf(task)
                    .Select(edge => edge.Task.Project.IsWorkspace ? (object)edge.Task : edge.Task.Project)
                : [];
        foreach (var project in _workspace.Projects)
        {
            _needs[project] =
            [
                .. project.Dependencies,
                .. tasks.Of(project).SelectMany(Named).Where(node => node != project),
            ];
        }
        foreach (var task in tasks.Of(tasks.WorkspaceProject))
            _needs[task] = [.. Named(task)];

        var dependents = _needs
            .SelectMany(pair => pair.Value.Select(needed => (needed, pair.Key)))
            .ToLookup(edge => edge.needed, edge => edge.Key);
        foreach (var node in _causes.Keys)
            _reachedFrom[node] = null;
        Graphs.Reachable(_causes.Keys, node =>
            dependents[node].Where(dependent => _reachedFrom.TryAdd(dependent, node))
        );
    }
}
