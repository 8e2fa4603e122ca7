using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Engine.Planning;

/// <summary>
/// Turns the requested tasks into a plan: those tasks and all that they depend on, linked into a graph and sorted.
/// <c>pando check</c> uses a subclass, which adds its own edges and tasks.
/// </summary>
/// <remarks>
/// A <see cref="ProjectTask"/> is a task as the workspace defines it. A <see cref="PlannedTask"/> is that task in this
/// run, and its <c>Source</c> leads back. It waits for its <c>Dependencies</c>, which come from <c>dependsOn</c>, and
/// for its <c>RunsAfter</c>, which only set the order and need not pass.
/// </remarks>
internal class Planner(Workspace workspace, PlanOptions options)
{
    /// <summary>Creating a task is quick, so another thread pays off only for this many.</summary>
    private const int TasksPerThread = 200;

    private readonly Dictionary<ProjectTask, List<TaskEdge>> _edgesByTask = [];
    private readonly TaskCallFactory _callFactory = new(workspace, options);

    /// <summary>Plans the requested tasks and their dependencies. Each task comes after all it waits for.</summary>
    /// <exception cref="UsageException">Tasks wait for each other in a cycle, or one cannot run as asked.</exception>
    public List<PlannedTask> Plan(IReadOnlyList<ProjectTask> requested)
    {
        using var measurement = workspace.Checkout.Timeline.Measure("plan tasks");
        var requestedSet = requested.ToHashSet();
        var planned = Threads
            .MapInParallel(
                CollectTasks(requested),
                task => CreatePlannedTask(task, requestedSet.Contains(task)),
                TasksPerThread
            )
            .ToDictionary(task => task.Source);

        foreach (var task in planned.Values)
            AddDependencies(task, planned);
        if (options.IsPostorder)
            AddPostorderEdges([.. requested.Select(task => planned[task])]);

        var tasks = CompleteGraph(planned).ToList();
        AutoCacheOrder.AddEdges(tasks);
        var plan = SortTopologically(tasks);
        foreach (var task in plan.Where(task => !requestedSet.Contains(task.Source)))
            task.MayFail |= IsOptionalForAllDependents(task);

        WarnOfAbsentInputs(plan);
        OutputOverlaps.Mark(workspace, plan);
        ResourceClaims.Assign(plan);
        return plan;
    }

    /// <summary>Creates a planned task that has no edges.</summary>
    /// <param name="task">The task to plan.</param>
    /// <param name="isRequested">Whether the user requested it, so that it gets the arguments after <c>--</c>.</param>
    /// <exception cref="UsageException">It cannot run as asked.</exception>
    public PlannedTask CreatePlannedTask(ProjectTask task, bool isRequested = false)
    {
        var observe = workspace.Settings.GetObserveMode(task.Definition.Settings);
        var whyObservingIsForbidden = observe == ObserveMode.Off ? "observe is off" : FindEarlierRefusal(task);
        var call = _callFactory.Create(task, isRequested);
        return new PlannedTask(task, whyObservingIsForbidden is null ? call : call with { ForbidsObserving = true })
        {
            MayFail = options.ProjectsThatMayFail.Contains(task.Project),
            Streams = ChooseStreams(task),
            Observe = observe,
            WhyObservingIsForbidden = whyObservingIsForbidden,
            WantsAutoCache = AutoCaching.AppliesTo(task, workspace.Settings),
        };
    }

    /// <summary>Finds the tasks that a task must wait for. It is called once for each task.</summary>
    protected virtual List<TaskEdge> FindEdges(ProjectTask task) => workspace.FindTaskEdges(task);

    /// <summary>Lets a subclass add tasks and edges before the plan is sorted. Returns all the plan's tasks.</summary>
    protected virtual IEnumerable<PlannedTask> CompleteGraph(Dictionary<ProjectTask, PlannedTask> planned) =>
        planned.Values;

    /// <summary>Walks a graph, stops at each node that has planned tasks, and returns those tasks.</summary>
    protected static IEnumerable<PlannedTask> FindNearestTasks<T>(
        IEnumerable<T> starts,
        Func<T, IEnumerable<T>> getNext,
        Func<T, IEnumerable<PlannedTask>> getTasks
    )
    {
        var visited = Graphs.FindReachable(starts, node => getTasks(node).Any() ? [] : getNext(node));
        return visited.SelectMany(getTasks);
    }

    /// <summary>
    /// For <c>--order postorder</c>: orders each requested task after those of the same name in its project's
    /// dependencies.
    /// </summary>
    private static void AddPostorderEdges(List<PlannedTask> requested)
    {
        // A persistent task never ends, so nothing can run after it.
        var byProjectAndName = requested
            .Where(task => !task.Definition.IsPersistent)
            .ToLookup(task => (task.Project, task.Definition.Name));

        foreach (var task in requested.Distinct())
        {
            IEnumerable<PlannedTask> FindSameTask(Project project) => byProjectAndName[(project, task.Definition.Name)];
            task.RunsAfter.AddRange(
                FindNearestTasks(task.Project.Prerequisites, project => project.Prerequisites, FindSameTask)
            );
        }
    }

    private static bool IsOptionalForAllDependents(PlannedTask task) =>
        task.Dependents.TrueForAll(dependent => dependent.SpecialEdges.GetValueOrDefault(task) is { IsOptional: true });

    /// <summary>Lists the requested tasks, and the dependencies that must run with them.</summary>
    private List<ProjectTask> CollectTasks(IReadOnlyList<ProjectTask> requested)
    {
        var tasks = Graphs.FindReachable(requested, task =>
            options.SkipsDependencies ? [] : GetDependencies(task).Where(dependency => !options.IsDone(dependency))
        );
        if (tasks.Count > Limits.TaskCount)
        {
            throw new UsageException(
                $"this run has more than {Limits.TaskCount:N0} tasks, which is pando's limit. Select fewer projects."
            );
        }

        return tasks;
    }

    /// <summary>
    /// A forced run tries again, since the task may no longer start the program that stood in the way.
    /// </summary>
    private string? FindEarlierRefusal(ProjectTask task) =>
        !options.IsForced && workspace.ObservationNotes.Find(task.Id) is { ForbidsObserving: true } note
            ? note.Reason
            : null;

    private StreamRouting ChooseStreams(ProjectTask task)
    {
        if (!task.Definition.IsInteractive)
            return StreamRouting.Default;

        return options.HasTerminal ? StreamRouting.Keyboard | StreamRouting.Terminal : StreamRouting.Keyboard;
    }

    private void AddDependencies(PlannedTask task, Dictionary<ProjectTask, PlannedTask> planned)
    {
        var edges = GetEdges(task.Source);
        foreach (var edge in edges)
        {
            // The options may leave a dependency out of the plan, or say that it is done already.
            if (!planned.TryGetValue(edge.Task, out var dependency))
                continue;

            task.Dependencies.Add(dependency);
            dependency.Dependents.Add(task);

            // An ordinary entry asks only that the dependency passes and that all its outputs count, so it is not kept.
            var dependsOnEntry = edge.Dependency;
            if (dependsOnEntry.IsConditional || dependsOnEntry.Uses != DependencyUse.Outputs)
                task.SpecialEdges[dependency] = dependsOnEntry;
        }

        task.LacksDependency = task.Dependencies.Count < edges.Count;
        if (task.LacksDependency)
            OrderAfterIndirectDependencies(task, planned);
    }

    /// <summary>Where a dependency is not in the plan, the task still runs after what that one depends on.</summary>
    private void OrderAfterIndirectDependencies(PlannedTask task, Dictionary<ProjectTask, PlannedTask> planned)
    {
        IEnumerable<PlannedTask> FindInPlan(ProjectTask other) =>
            planned.TryGetValue(other, out var found) ? [found] : [];

        task.RunsAfter.AddRange(FindNearestTasks(GetDependencies(task.Source), GetDependencies, FindInPlan));
    }

    private List<PlannedTask> SortTopologically(IEnumerable<PlannedTask> tasks)
    {
        var components = Graphs.FindComponents(tasks, task => task.Awaited);
        if (Graphs.FindCycles(components, task => task.Awaited).FirstOrDefault() is { } cycle)
            throw new UsageException(DescribeCycle(cycle));

        // Without a cycle, each component is a single task.
        var plan = components.ConvertAll(component => component[0]);
        for (var i = 0; i < plan.Count; i++)
            plan[i].Index = i;
        return plan;
    }

    /// <param name="cycle">The tasks, with the first one repeated at the end.</param>
    private string DescribeCycle(List<PlannedTask> cycle)
    {
        // A task that waits for itself is puzzling, so the message shows the cycle of projects that causes it.
        var waitsForItself = cycle.Count == 2;
        var projectCycle = waitsForItself
            ? workspace.FindCycles().Find(projects => projects.Contains(cycle[0].Project))
            : null;
        var cause = projectCycle is null ? "" : $", since their projects do: {string.Join(" → ", projectCycle)}";

        return $"these tasks wait for each other in a circle: {string.Join(" → ", cycle)}{cause}. "
            + "Remove one of the dependencies.";
    }

    /// <summary>A commit made after <c>pando focus</c> may give a task an input that is not checked out.</summary>
    private void WarnOfAbsentInputs(List<PlannedTask> plan)
    {
        var absentFiles = workspace.Checkout.Sources.Listing.Absent;
        if (absentFiles.Count == 0)
            return;

        foreach (var task in plan.Where(task => !task.Project.IsAbsent && !task.Project.IsWorkspace))
        {
            var absentInputs = absentFiles.Where(workspace.Inputs.GetTaskInputs(task.Source).Matches);
            if (!absentInputs.Any())
                continue;

            workspace.Checkout.Notices.Warn(
                $"{task.Project} reads {absentInputs.First()}, which is absent from this narrowed checkout. "
                    + $"'pando focus --add -p {Shell.Quote(task.Project.Name)}' brings it back."
            );
        }
    }

    private List<TaskEdge> GetEdges(ProjectTask task)
    {
        if (_edgesByTask.TryGetValue(task, out var known))
            return known;

        var edges = FindEdges(task);
        _edgesByTask[task] = edges;
        return edges;
    }

    private IEnumerable<ProjectTask> GetDependencies(ProjectTask task) => GetEdges(task).Select(edge => edge.Task);
}
