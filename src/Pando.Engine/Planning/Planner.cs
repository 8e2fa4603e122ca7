using Pando.Engine.Workspaces;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Engine.Planning;

/// <summary>Turns the tasks that were asked for into a task graph.</summary>
internal class Planner(Workspace workspace, PlanOptions options)
{
    private readonly Dictionary<ProjectTask, List<TaskEdge>> _edges = [];
    private readonly TaskCallFactory _calls = new(workspace, options);

    /// <summary>Each task after all that it waits for.</summary>
    /// <exception cref="UsageException">Tasks wait for each other in a circle, or one cannot run as asked.</exception>
    public List<PlannedTask> Plan(IReadOnlyList<ProjectTask> asked)
    {
        using var measured = workspace.Checkout.Timeline.Measure("plan tasks");
        var isAsked = asked.ToHashSet();
        var all = Graphs.Reachable(asked, task =>
            options.WithoutDependencies ? [] : DependenciesOf(task).Where(other => !options.IsDone(other))
        );
        if (all.Count > Limits.Tasks)
        {
            throw new UsageException(
                $"this run has more than {Limits.Tasks:N0} tasks, which is pando's limit. Select fewer projects."
            );
        }

        var planned = Threads
            .Map(all, task => Alone(task, isAsked.Contains(task)), itemsPerThread: 200)
            .ToDictionary(task => task.Source);
        var byProject = asked.ToLookup(task => (task.Project, task.Definition.Name), task => planned[task]);
        foreach (var (source, task) in planned)
        {
            foreach (var edge in EdgesOf(source))
            {
                if (!planned.TryGetValue(edge.Task, out var dependency))
                    continue;
                task.Dependencies.Add(dependency);
                dependency.Dependents.Add(task);
                if (edge.By.IsConditional || edge.By.Uses != DependencyUse.Outputs)
                    task.Edges[dependency] = edge.By;
            }

            task.LacksDependency = task.Dependencies.Count < EdgesOf(source).Count;
            if (task.LacksDependency)
            {
                task.After.AddRange(
                    Nearest(DependenciesOf(source), DependenciesOf, other =>
                        planned.TryGetValue(other, out var found) ? [found] : []
                    )
                );
            }
            if (options.Postorder && isAsked.Contains(source))
            {
                task.After.AddRange(
                    Nearest(
                        source.Project.Prerequisites,
                        project => project.Prerequisites,
                        project =>
                            byProject[(project, source.Definition.Name)].Where(other => !other.Definition.IsPersistent)
                    )
                );
            }
        }

        var plan = Order(Arrange(planned));
        foreach (var task in plan.Where(task => !isAsked.Contains(task.Source)))
        {
            task.MayFail |= task.Dependents.TrueForAll(dependent =>
                dependent.Edges.GetValueOrDefault(task) is { IsOptional: true }
            );
        }
        WarnOfAbsentInputs(plan);
        OutputOverlaps.Mark(workspace, plan);
        ResourceClaims.Mark(plan);
        return plan;
    }

    /// <summary>A task with no edges yet.</summary>
    /// <exception cref="UsageException">It cannot run as asked.</exception>
    public PlannedTask Alone(ProjectTask task, bool isAsked = false) =>
        new(task, _calls.Of(task, isAsked))
        {
            MayFail = options.MayFail.Contains(task.Project),
            Wiring = !task.Definition.IsInteractive
                ? StreamRouting.Default
                : StreamRouting.Keyboard | (options.HasTerminal ? StreamRouting.Terminal : 0),
        };

    protected virtual List<TaskEdge> FindEdges(ProjectTask task) => workspace.DependenciesOf(task);

    /// <summary>Gives all the tasks of the plan, once their edges are drawn.</summary>
    protected virtual IEnumerable<PlannedTask> Arrange(Dictionary<ProjectTask, PlannedTask> planned) => planned.Values;

    /// <summary>The tasks that the nearest nodes yield, looking through those that yield none.</summary>
    protected static IEnumerable<PlannedTask> Nearest<T>(
        IEnumerable<T> starts,
        Func<T, IEnumerable<T>> next,
        Func<T, IEnumerable<PlannedTask>> tasks
    ) => Graphs.Reachable(starts, node => tasks(node).Any() ? [] : next(node)).SelectMany(tasks);

    private List<PlannedTask> Order(IEnumerable<PlannedTask> tasks)
    {
        static IReadOnlyList<PlannedTask> Awaited(PlannedTask task) => task.Awaited;
        var components = Graphs.Components(tasks, Awaited);
        if (Graphs.Cycles(components, Awaited).FirstOrDefault() is { } circle)
        {
            var projects =
                circle.Count == 2 && workspace.Cycles().Find(cycle => cycle.Contains(circle[0].Project)) is { } behind
                    ? $", since their projects do: {string.Join(" → ", behind)}"
                    : "";
            throw new UsageException(
                $"these tasks wait for each other in a circle: {string.Join(" → ", circle)}{projects}. Remove one of the dependencies."
            );
        }

        var plan = components.ConvertAll(component => component[0]);
        for (var i = 0; i < plan.Count; i++)
            plan[i].Index = i;
        return plan;
    }

    /// <summary>A later commit may give a task an input that the checkout was not narrowed to.</summary>
    private void WarnOfAbsentInputs(List<PlannedTask> plan)
    {
        var absent = workspace.Checkout.Sources.Listing.Absent;
        foreach (
            var task in absent.Count == 0
                ? []
                : plan.FindAll(task => !task.Project.IsAbsent && !task.Project.IsWorkspace)
        )
        {
            foreach (var file in absent.Where(workspace.Inputs.Of(task.Source).Reaches).Take(1))
            {
                workspace.Checkout.Notices.Warn(
                    $"{task.Project} reads {file}, which is absent from this narrowed checkout. 'pando focus --add -p {Shell.Quote(task.Project.Name)}' brings it back."
                );
            }
        }
    }

    private List<TaskEdge> EdgesOf(ProjectTask task) =>
        _edges.TryGetValue(task, out var known) ? known : _edges[task] = FindEdges(task);

    private IEnumerable<ProjectTask> DependenciesOf(ProjectTask task) => EdgesOf(task).Select(edge => edge.Task);
}
