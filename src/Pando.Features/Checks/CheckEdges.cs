using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Features.Checks;

/// <summary>An entry of a check's <c>dependsOn</c> that names a check.</summary>
/// <param name="On">Null if the project has no such check, or the config turns it off.</param>
/// <param name="By">The entry.</param>
internal sealed record CheckEdge(Check? On, TaskDependency By);

/// <summary>Finds what the entries of each check's <c>dependsOn</c> name. A check's name goes before a task's.</summary>
internal sealed class CheckEdges
{
    private readonly Workspace _workspace;
    private readonly CheckCatalog _catalogue;
    private readonly HashSet<string> _names;
    private readonly Dictionary<Check, (List<CheckEdge> Checks, List<TaskDependency> Tasks)> _edges = [];

    /// <exception cref="UsageException">A dependency is unknown, or closes a circle.</exception>
    public CheckEdges(Workspace workspace, CheckCatalog catalogue)
    {
        (_workspace, _catalogue, _names) = (workspace, catalogue, [.. catalogue.Names]);
        foreach (var check in catalogue.All.Where(check => check.Settings?.DependsOn is not null))
        {
            var (checks, tasks) = _edges[check] = ([], []);
            foreach (var entry in check.Settings!.DependsOn!)
            {
                var dependency = TaskDependency.From(entry);
                if (Resolve(check, dependency) is { } found)
                {
                    checks.AddRange(
                        found.Select(other => new CheckEdge(
                            other,
                            dependency with
                            {
                                IsOnCheck = true,
                                Status = entry["status"]?.Texts ?? ["any"],
                            }
                        ))
                    );
                }
                else
                {
                    tasks.Add(dependency);
                }
            }
        }

        IReadOnlyList<Check> Next(Check check) => [.. OnChecks(check).Select(edge => edge.On).OfType<Check>()];
        if (Graphs.Cycles(Graphs.Components(_edges.Keys, Next), Next).FirstOrDefault() is { } circle)
        {
            throw OnChecks(circle[0])
                .First(edge => edge.On == circle[1])
                .By.Place!.Error(
                    $"these checks wait for each other in a circle: {string.Join(" → ", circle)}. Remove one of the dependencies."
                );
        }
    }

    public IReadOnlyList<CheckEdge> OnChecks(Check check) =>
        _edges.TryGetValue(check, out var edges) ? edges.Checks : [];

    public IReadOnlyList<TaskDependency> OnTasks(Check check) =>
        _edges.TryGetValue(check, out var edges) ? edges.Tasks : [];

    /// <summary>Null if the entry names a task.</summary>
    private List<Check?>? Resolve(Check check, TaskDependency dependency)
    {
        var (tasks, name, isBelow) = (
            _workspace.Tasks,
            dependency.Target.TrimStart('^'),
            dependency.Target.StartsWith('^')
        );
        var project = check.Label.Project is null ? tasks.WorkspaceProject : check.Users[0];
        if (!_names.Contains(name))
        {
            if (
                tasks.Split(name) is var (owner, inner)
                && _names.Contains(inner)
                && !tasks.AnyProjectHas(name)
                && (owner == TaskId.Workspace ? tasks.WorkspaceProject : _workspace.One(owner, dependency.Place!.Error))
                    is var meant
                && (_catalogue.Find(meant, inner).Count > 0 || tasks.Find(meant, inner) is null)
            )
            {
                return [.. _catalogue.Find(meant, inner).DefaultIfEmpty()];
            }

            return
                tasks.Split(name) is not null
                || tasks.IsMentioned(name)
                || tasks.AnyProjectHas(name)
                || tasks.Find(tasks.WorkspaceProject, name) is not null
                ? null
                : throw dependency.Place!.Error(
                    $"there is no check or task '{name}'.{Suggestions.Suggest(name, _names.Concat(tasks.AllNames))}"
                );
        }

        List<Check> InUse(Project other) =>
            _catalogue.Find(other, name).FindAll(found => !found.IsAbsent && found != check);
        var chosen = dependency.Projects is { } selector ? _workspace.Selectors.Of(selector) : null;
        if (isBelow && !project.IsWorkspace)
        {
            return
            [
                .. Graphs
                    .Reachable(project.Prerequisites, next =>
                        chosen?.Contains(next) == false || InUse(next).Count == 0 ? next.Prerequisites : []
                    )
                    .Where(other => chosen?.Contains(other) != false)
                    .SelectMany(InUse)
                    .Distinct(),
            ];
        }
        if (chosen is not null)
            return [.. chosen.SelectMany(InUse).Distinct()];

        var own = _catalogue.Find(project, name) is [_, ..] found
            ? found
            : _catalogue.Find(tasks.WorkspaceProject, name);
        if (own.TrueForAll(other => other == check || other.IsAbsent) && tasks.Find(project, name) is not null)
            return null;
        return
        [
            .. (
                own.Count > 0 || !project.IsWorkspace ? own : _workspace.Projects.SelectMany(InUse).Distinct()
            ).DefaultIfEmpty(),
        ];
    }
}
