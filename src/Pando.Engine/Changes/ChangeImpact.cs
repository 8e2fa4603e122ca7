using Pando.Engine.Workspaces;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Changes;

/// <summary>
/// Which projects, and which of the workspace's own tasks (<c>//:name</c>), a set of changes affects, and why. Both are
/// nodes of one graph here, so a node is an <see cref="object"/>: either a <see cref="Project"/> or a
/// <see cref="ProjectTask"/> of the workspace.
/// </summary>
/// <remarks>
/// A node is touched directly if a change concerns the node itself, as when one of its inputs changed. It is affected
/// if it is touched directly, or depends on an affected node. A project is modified if a file in its folder changed.
/// </remarks>
internal sealed class ChangeImpact
{
    private readonly Workspace _workspace;
    private readonly ChangeMatcher _matcher;
    private readonly DirectImpact _direct;
    private readonly Dictionary<object, List<object>> _dependencies = [];

    /// <summary>Each affected node, with the dependency that affects it. That is null for a direct change.</summary>
    private readonly Dictionary<object, object?> _affectedVia = [];

    private ChangeImpact(Workspace workspace, ChangeRange range, ChangeMatcher matcher, DirectImpact direct)
    {
        _workspace = workspace;
        _matcher = matcher;
        _direct = direct;
        Range = range;
        UnownedFiles = [.. matcher.Files.Where(file => !file.IsOutside && !workspace.FindOwners(file).Any())];
    }

    public ChangeRange Range { get; }

    /// <summary>The changed files that lie in no project's folder.</summary>
    public IReadOnlyList<WorkspacePath> UnownedFiles { get; }

    /// <summary>Finds what the changes touch directly, and then everything that depends on that.</summary>
    /// <param name="workspace">The projects.</param>
    /// <param name="changes">The changed files.</param>
    /// <param name="usesObservedFiles">
    /// Whether what this checkout has observed counts. It must not where several machines need the same answer.
    /// </param>
    public static ChangeImpact Find(Workspace workspace, ChangeSet changes, bool usesObservedFiles = true)
    {
        using var measurement = workspace.Checkout.Timeline.Measure("find who is affected");
        var matcher = ChangeMatcher.Create(workspace, changes, usesObservedFiles);
        var direct = DirectImpact.Find(workspace, changes, matcher);

        var impact = new ChangeImpact(workspace, changes.Range, matcher, direct);
        impact.BuildGraph();
        impact.PropagateToDependents();
        return impact;
    }

    public ProjectStatus GetStatus(Project project)
    {
        if (_direct.Modified.Contains(project))
            return ProjectStatus.Modified;

        return _affectedVia.ContainsKey(project) ? ProjectStatus.Affected : ProjectStatus.Unaffected;
    }

    /// <summary>
    /// Makes <see cref="GetStatus"/> work for the placeholder projects that stand for tasks in
    /// <c>pando graph --tasks</c>. The dictionary maps each placeholder to the real project, whose status it gets. This
    /// changes and returns this same object.
    /// </summary>
    public ChangeImpact AddTaskNodes(Dictionary<Project, Project> taskNodes)
    {
        foreach (var (taskNode, project) in taskNodes)
        {
            if (_direct.Modified.Contains(project))
                _direct.Modified.Add(taskNode);
            if (_affectedVia.ContainsKey(project))
                _affectedVia[taskNode] = null;
        }

        return this;
    }

    /// <summary>Whether a <c>//:</c> task is affected, directly or through a dependency.</summary>
    public bool Affects(ProjectTask workspaceTask) => _affectedVia.ContainsKey(workspaceTask);

    /// <summary>Whether a task's inputs changed. This also works for one outside the graph, such as a check.</summary>
    public bool HasChangedInputs(ProjectTask task) => Range.IsEverything || _matcher.FindCauses(task).Any();

    /// <inheritdoc cref="ChangeMatcher.HasLearntInputs"/>
    public bool HasLearntInputs(TaskId task) => _matcher.HasLearntInputs(task);

    /// <summary>Whether any file of a group changed.</summary>
    public bool HasChangedInputs(FileGroup group) => Range.IsEverything || _matcher.HasChangeIn(group);

    /// <summary>Lists the changes that touch a node directly.</summary>
    public IReadOnlyList<ChangeCause> GetCauses(object node) => _direct.Causes.GetValueOrDefault(node) ?? [];

    /// <summary>Lists the names of the affected nodes that a project depends on directly.</summary>
    public IEnumerable<string> ListAffectedDependencies(Project project) =>
        _dependencies[project]
            .Where(_affectedVia.ContainsKey)
            .Select(node => node.ToString()!)
            .Distinct()
            .Order(StringComparer.Ordinal);

    /// <summary>Finds a shortest chain of dependents, from a node that is touched directly to this project.</summary>
    public ImpactChain FindChainTo(Project project)
    {
        var chain = new List<object>();
        for (object? node = project; node is not null; node = _affectedVia.GetValueOrDefault(node))
            chain.Insert(0, node);
        return new ImpactChain(GetCauses(chain[0]), chain.ConvertAll(node => node.ToString()!));
    }

    /// <summary>Lists what each node depends on. A project also depends on what its tasks wait for.</summary>
    private void BuildGraph()
    {
        var tasks = _workspace.Tasks;
        foreach (var project in _workspace.Projects)
        {
            var awaitedByTasks = tasks.GetAll(project).SelectMany(FindAwaitedNodes).Where(node => node != project);
            _dependencies[project] = [.. project.Dependencies, .. awaitedByTasks];
        }

        foreach (var task in tasks.GetAll(tasks.WorkspaceProject))
            _dependencies[task] = [.. FindAwaitedNodes(task)];
    }

    private IEnumerable<object> FindAwaitedNodes(ProjectTask task)
    {
        // Most tasks can be skipped, as they wait only for projects that theirs depends on anyway. That is so for a
        // built-in entry of dependsOn, which has no location in the config, and for "^build" (the dependencies' build).
        var mayAddEdges =
            task.Project.IsWorkspace
            || task.Definition.DependsOn.Any(entry => entry.Location is not null && !entry.Target.StartsWith('^'));
        if (!mayAddEdges)
            return [];

        return _workspace.FindTaskEdges(task).Select(edge => GetNode(edge.Task));
    }

    private static object GetNode(ProjectTask task) => task.Project.IsWorkspace ? task : task.Project;

    /// <summary>The search is breadth first, so that <see cref="FindChainTo"/> finds a shortest chain.</summary>
    private void PropagateToDependents()
    {
        var dependents = _dependencies
            .SelectMany(pair => pair.Value.Select(dependency => (Dependency: dependency, Dependent: pair.Key)))
            .ToLookup(edge => edge.Dependency, edge => edge.Dependent);

        var queue = new Queue<object>(_direct.Causes.Keys);
        foreach (var node in queue)
            _affectedVia[node] = null;

        while (queue.TryDequeue(out var node))
        {
            foreach (var dependent in dependents[node])
            {
                if (_affectedVia.TryAdd(dependent, node))
                    queue.Enqueue(dependent);
            }
        }
    }
}
