using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Features.Checks;

/// <summary>One check's dependency on another.</summary>
/// <param name="Target">The check to wait for. Null if the project has none such, or the config turns it off.</param>
/// <param name="Dependency">The entry of <c>dependsOn</c> that asks for it.</param>
internal sealed record CheckEdge(Check? Target, TaskDependency Dependency);

/// <summary>
/// Resolves each entry of a check's <c>dependsOn</c> to checks or to a task. An entry may be <c>tests</c>,
/// <c>app:tests</c>, <c>//:rules</c> for a check of the workspace, or <c>^tests</c> for the checks of the project's
/// dependencies. Where a name could be either, it means the check, unless the project has only the task.
/// </summary>
/// <remarks>
/// A check that <see cref="Check.IsAbsent"/> is defined but has nothing to run, as when the project lacks its tool.
/// </remarks>
internal sealed class CheckEdges
{
    private readonly Workspace _workspace;
    private readonly CheckCatalog _catalog;
    private readonly HashSet<string> _checkNames;
    private readonly Dictionary<Check, Dependencies> _dependencies = [];

    /// <exception cref="UsageException">A dependency is unknown, or is part of a cycle.</exception>
    public CheckEdges(Workspace workspace, CheckCatalog catalog)
    {
        _workspace = workspace;
        _catalog = catalog;
        _checkNames = [.. catalog.Names];

        foreach (var check in catalog.All)
        {
            if (check.Settings?.DependsOn is { } entries)
                _dependencies[check] = ResolveAll(check, entries);
        }

        RejectCycles();
    }

    private TaskCatalog Tasks => _workspace.Tasks;

    public IReadOnlyList<CheckEdge> GetCheckEdges(Check check) =>
        _dependencies.TryGetValue(check, out var dependencies) ? dependencies.OnChecks : [];

    /// <summary>The targets of the check's edges, without those that are missing or turned off.</summary>
    public IReadOnlyList<Check> GetAwaitedChecks(Check check) =>
        [.. GetCheckEdges(check).Select(edge => edge.Target).OfType<Check>()];

    /// <summary>The entries of the check's <c>dependsOn</c> that name tasks.</summary>
    public IReadOnlyList<TaskDependency> GetTaskDependencies(Check check) =>
        _dependencies.TryGetValue(check, out var dependencies) ? dependencies.OnTasks : [];

    private void RejectCycles()
    {
        var components = Graphs.FindComponents(_dependencies.Keys, GetAwaitedChecks);
        if (Graphs.FindCycles(components, GetAwaitedChecks).FirstOrDefault() is not { } cycle)
            return;

        var firstEdge = GetCheckEdges(cycle[0]).First(edge => edge.Target == cycle[1]);
        throw firstEdge.Dependency.Location!.CreateError(
            $"these checks wait for each other in a circle: {string.Join(" → ", cycle)}. "
                + "Remove one of the dependencies."
        );
    }

    private Dependencies ResolveAll(Check check, IReadOnlyList<ConfigNode> entries)
    {
        var resolved = new Dependencies(OnChecks: [], OnTasks: []);
        foreach (var entry in entries)
        {
            var dependency = TaskDependency.Read(entry);
            if (ResolveToChecks(check, dependency) is not { } targets)
            {
                resolved.OnTasks.Add(dependency);
                continue;
            }

            // A task that is waited for must pass by default. A check need only end, unless the entry has a status.
            var onCheck = dependency with { IsOnCheck = true, AcceptedStatuses = entry["status"]?.Texts ?? ["any"] };
            resolved.OnChecks.AddRange(targets.Select(target => new CheckEdge(target, onCheck)));
        }

        return resolved;
    }

    /// <summary>
    /// Null if the entry names a task. A check that is missing or turned off gives a list of one null, so that the
    /// entry still gets an edge.
    /// </summary>
    private List<Check?>? ResolveToChecks(Check check, TaskDependency dependency)
    {
        var name = dependency.Target.TrimStart('^');
        if (_checkNames.Contains(name))
            return ResolveCheckName(check, dependency, name);

        if (ResolveQualifiedName(dependency, name) is { } targets)
            return targets;

        if (IsTaskName(name))
            return null;

        var suggestion = Suggestions.Suggest(name, _checkNames.Concat(Tasks.AllNames));
        throw dependency.Location!.CreateError($"there is no check or task '{name}'.{suggestion}");
    }

    private bool IsTaskName(string name) =>
        Tasks.SplitId(name) is not null
        || Tasks.IsMentioned(name)
        || Tasks.AnyProjectHas(name)
        || Tasks.Find(Tasks.WorkspaceProject, name) is not null;

    /// <summary>Resolves <c>project:check</c> or <c>//:check</c>. Null if the text is neither.</summary>
    private List<Check?>? ResolveQualifiedName(TaskDependency dependency, string text)
    {
        // A task's own name may have a colon, as in "lint:fix".
        if (Tasks.SplitId(text) is not { } parts || !_checkNames.Contains(parts.Name) || Tasks.AnyProjectHas(text))
            return null;

        var project =
            parts.Owner == TaskId.WorkspaceName
                ? Tasks.WorkspaceProject
                : _workspace.GetProject(parts.Owner, dependency.Location!.CreateError);
        var checks = _catalog.Find(project, parts.Name);
        if (checks.Count == 0 && Tasks.Find(project, parts.Name) is not null)
            return null;

        return [.. checks.DefaultIfEmpty()];
    }

    /// <summary>Resolves <c>check</c> or <c>^check</c>. Null if a task of the same name is meant.</summary>
    private List<Check?>? ResolveCheckName(Check check, TaskDependency dependency, string name)
    {
        List<Check> FindRunnable(Project owner) => FindRunnableChecks(owner, name, except: check);

        var project = check.Label.Project is null ? Tasks.WorkspaceProject : check.CheckedProjects[0];
        var allowedProjects = dependency.Projects is { } selector ? _workspace.Selectors.Resolve(selector) : null;
        if (dependency.Target.StartsWith('^') && !project.IsWorkspace)
            return [.. FindInNearestDependencies(project, allowedProjects, FindRunnable)];

        if (allowedProjects is not null)
            return [.. allowedProjects.SelectMany(FindRunnable).Distinct()];

        return ResolvePlainName(check, project, name);
    }

    /// <summary>
    /// Resolves a name to the project's own check, or else to the workspace's. Null if that check is missing, absent or
    /// the asking check itself, and the project has a task of the name.
    /// </summary>
    private List<Check?>? ResolvePlainName(Check check, Project project, string name)
    {
        var targets = _catalog.Find(project, name);
        if (targets.Count == 0)
            targets = _catalog.Find(Tasks.WorkspaceProject, name);

        var hasNoRunnableTarget = targets.TrueForAll(other => other == check || other.IsAbsent);
        if (hasNoRunnableTarget && Tasks.Find(project, name) is not null)
            return null;

        // A check of the workspace that names a check of projects waits for it in every project.
        if (targets.Count == 0 && project.IsWorkspace)
        {
            var inEveryProject = _workspace.Projects.SelectMany(each => FindRunnableChecks(each, name, except: check));
            targets = [.. inEveryProject.Distinct()];
        }

        return [.. targets.DefaultIfEmpty()];
    }

    private List<Check> FindRunnableChecks(Project owner, string name, Check except) =>
        _catalog.Find(owner, name).FindAll(other => !other.IsAbsent && other != except);

    /// <summary>
    /// The checks of the nearest dependencies that have any. The search passes through a dependency that has none, or
    /// that the entry's <c>projects</c> selector does not allow.
    /// </summary>
    private static IEnumerable<Check> FindInNearestDependencies(
        Project project,
        IReadOnlySet<Project>? allowedProjects,
        Func<Project, List<Check>> findChecks
    )
    {
        bool IsAllowed(Project dependency) => allowedProjects is null || allowedProjects.Contains(dependency);
        bool EndsSearch(Project dependency) => IsAllowed(dependency) && findChecks(dependency).Count > 0;

        var reached = Graphs.FindReachable(project.Prerequisites, next => EndsSearch(next) ? [] : next.Prerequisites);
        return reached.Where(IsAllowed).SelectMany(findChecks).Distinct();
    }

    /// <summary>What one check's <c>dependsOn</c> resolves to.</summary>
    private sealed record Dependencies(List<CheckEdge> OnChecks, List<TaskDependency> OnTasks);
}
