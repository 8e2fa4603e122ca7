using Pando.Platform;
using Pando.Platform.Processes;
using Pando.Tasks;
using Pando.Workspaces;

namespace Pando.Planning;

/// <summary>The flags that shape a task graph.</summary>
internal sealed record PlanOptions
{
    /// <summary>For the tasks that were asked for, and not for those that run only as dependencies.</summary>
    public IReadOnlyList<string> Arguments { get; init; } = [];

    public bool WithoutDependencies { get; init; }

    /// <summary>Tells a dependency that has run already, and is left out.</summary>
    public Func<ProjectTask, bool> IsDone { get; init; } = _ => false;

    public bool Postorder { get; init; }

    public bool Force { get; init; }

    /// <summary>As in <see cref="TaskCall"/>.</summary>
    public bool KeepsLockfiles { get; init; }

    public ReleaseTerms? Release { get; init; }

    /// <summary>Whether to ask tools for colour, though they write to a pipe.</summary>
    public bool Colour { get; init; }

    /// <summary>Whether there is a terminal for an interactive task to write to.</summary>
    public bool HasTerminal { get; init; }

    public IReadOnlySet<Project> MayFail { get; init; } = new HashSet<Project>();
}

/// <summary>Turns the tasks that were asked for into a task graph.</summary>
internal class Planner(Workspace workspace, PlanOptions options)
{
    /// <summary>Tells a pando that a task starts which locks that task holds.</summary>
    public const string LocksVariable = "PANDO_LOCKS";

    /// <summary>It may hold other options, which must stay.</summary>
    private const string ElixirOptions = "ELIXIR_ERL_OPTIONS";

    private static readonly (string Name, string Value)[] ColourVariables =
        [("FORCE_COLOR", "1"), ("CLICOLOR_FORCE", "1"), ("DOTNET_SYSTEM_CONSOLE_ALLOW_ANSI_COLOR_REDIRECTION", "1"), ("CARGO_TERM_COLOR", "always"), (ElixirOptions, "-elixir ansi_enabled true")];

    private readonly Dictionary<ProjectTask, List<TaskEdge>> _edges = [];
    private readonly Dictionary<Config.TaskSettings, List<string>> _hidden = [];

    public static bool AsksForColour(string variable) => Array.Exists(ColourVariables, colour => colour.Name == variable);

    /// <summary>Each task after all that it waits for.</summary>
    /// <exception cref="UsageException">Tasks wait for each other in a circle, or one cannot run as asked.</exception>
    public List<PlannedTask> Plan(IReadOnlyList<ProjectTask> asked)
    {
        using var measured = workspace.Checkout.Timeline.Measure("plan tasks");
        var isAsked = asked.ToHashSet();
        var all = Graphs.Reachable(asked, task => options.WithoutDependencies ? [] : DependenciesOf(task).Where(other => !options.IsDone(other)));
        if (all.Count > Limits.Tasks)
            throw new UsageException($"this run has more than {Limits.Tasks:N0} tasks, which is pando's limit. Select fewer projects.");

        var planned = all.ToDictionary(task => task, task => Alone(task, isAsked.Contains(task)));
        var byProject = asked.ToLookup(task => (task.Project, task.Definition.Name), task => planned[task]);
        foreach (var (source, task) in planned)
        {
            foreach (var edge in EdgesOf(source))
            {
                if (!planned.TryGetValue(edge.Task, out var dependency))
                    continue;
                task.Dependencies.Add(dependency);
                dependency.Dependents.Add(task);
                if (edge.By.IsConditional || !edge.By.EntersKey)
                    task.Edges[dependency] = edge.By;
            }

            task.LacksDependency = task.Dependencies.Count < EdgesOf(source).Count;
            if (task.LacksDependency)
                task.After.AddRange(Nearest(DependenciesOf(source), DependenciesOf, other => planned.TryGetValue(other, out var found) ? [found] : []));
            if (options.Postorder && isAsked.Contains(source))
                task.After.AddRange(Nearest(source.Project.Prerequisites, project => project.Prerequisites, project => byProject[(project, source.Definition.Name)]));
        }

        var plan = Order(Arrange(planned));
        foreach (var task in plan.Where(task => !isAsked.Contains(task.Source)))
            task.MayFail |= task.Dependents.TrueForAll(dependent => dependent.Edges.GetValueOrDefault(task) is { IsOptional: true });
        WarnOfAbsentInputs(plan);
        OutputOverlaps.Mark(workspace, plan);
        Sharing.Mark(plan);
        return plan;
    }

    /// <summary>A task with no edges yet.</summary>
    /// <exception cref="UsageException">It cannot run as asked.</exception>
    public PlannedTask Alone(ProjectTask task, bool isAsked = false) => new(task, Call(task, isAsked))
    {
        MayFail = options.MayFail.Contains(task.Project),
        Wiring = !task.Definition.IsInteractive ? Wiring.Default : Wiring.Keyboard | (options.HasTerminal ? Wiring.Terminal : 0),
    };

    protected virtual List<TaskEdge> FindEdges(ProjectTask task) => workspace.DependenciesOf(task);

    /// <summary>Gives all the tasks of the plan, once their edges are drawn.</summary>
    protected virtual IEnumerable<PlannedTask> Arrange(Dictionary<ProjectTask, PlannedTask> planned) => planned.Values;

    /// <summary>The tasks that the nearest nodes yield, looking through those that yield none.</summary>
    protected static IEnumerable<PlannedTask> Nearest<T>(IEnumerable<T> starts, Func<T, IEnumerable<T>> next, Func<T, IEnumerable<PlannedTask>> tasks) =>
        Graphs.Reachable(starts, node => tasks(node).Any() ? [] : next(node)).SelectMany(tasks);

    private static List<PlannedTask> Order(IEnumerable<PlannedTask> tasks)
    {
        static IReadOnlyList<PlannedTask> Awaited(PlannedTask task) => task.Awaited;
        var components = Graphs.Components(tasks, Awaited);
        if (Graphs.Cycles(components, Awaited).FirstOrDefault() is { } circle)
            throw new UsageException($"these tasks wait for each other in a circle: {string.Join(" → ", circle)}. Remove one of the dependencies.");

        var plan = components.ConvertAll(component => component[0]);
        for (var i = 0; i < plan.Count; i++)
            plan[i].Index = i;
        return plan;
    }

    /// <summary>A later commit may give a task an input that the checkout was not narrowed to.</summary>
    private void WarnOfAbsentInputs(List<PlannedTask> plan)
    {
        var absent = workspace.Checkout.Sources.Listing.Absent;
        foreach (var task in absent.Count == 0 ? [] : plan.FindAll(task => !task.Project.IsAbsent && !task.Project.IsWorkspace))
        {
            foreach (var file in absent.Where(workspace.Inputs.Of(task.Source).Reaches).Take(1))
                workspace.Checkout.Notices.Warn($"{task.Project} reads {file}, which is absent from this narrowed checkout. 'pando focus --add -p {Shell.Quote(task.Project.Name)}' brings it back.");
        }
    }

    private List<TaskEdge> EdgesOf(ProjectTask task) => _edges.TryGetValue(task, out var known) ? known : _edges[task] = FindEdges(task);

    private IEnumerable<ProjectTask> DependenciesOf(ProjectTask task) => EdgesOf(task).Select(edge => edge.Task);

    /// <summary>The inherited variables that a task with a list of visible ones must not see, since they are not in its key.</summary>
    private List<string> Hidden(Config.TaskSettings? settings)
    {
        if (settings?.VisibleVariables is not { } visible)
            return [];
        if (!_hidden.TryGetValue(settings, out var hidden))
            _hidden[settings] = hidden = [.. Command.Inherited.Keys.Where(name => !VariablePatterns.Match(visible, name) && !VariablePatterns.Match(settings.EnvInputs, name))];
        return hidden;
    }

    private TaskCall Call(ProjectTask task, bool isAsked)
    {
        var (root, project) = (workspace.Checkout.Root, task.Project);
        var variables = new Dictionary<string, string?>(Command.VariableNames);
        var settings = task.Definition.Settings;
        foreach (var name in Hidden(settings))
            variables[name] = null;
        foreach (var name in Secrets.OfS3.Where(task.Definition.EnvInputs.Contains))
            variables[name] = Environment.GetEnvironmentVariable(name);
        if (settings is { Locks.Length: > 0 })
            variables[LocksVariable] = string.Join('\n', settings.Locks.Prepend(Command.Inherited.GetValueOrDefault(LocksVariable)));
        foreach (var (name, value) in options.Colour && settings?.WantsColour != false ? ColourVariables : [])
        {
            if (!Command.Inherited.TryGetValue(name, out var inherited) || name == ElixirOptions)
                variables[name] = $"{inherited} {value}".TrimStart();
        }

        foreach (var (name, value) in workspace.Settings.SharedPaths.Variables)
            variables[name] = value;
        foreach (var (name, value) in task.Definition.Env.Concat(workspace.Variables))
            variables[name] = value;
        variables["PANDO_PROJECT_NAME"] = project.IsWorkspace ? "" : project.Name;
        variables["PANDO_PROJECT_ROOT"] = root.Absolute(project.Folder);
        variables["PANDO_TASK"] = task.Definition.Name;
        return new(task.Id, root.Absolute(task.Definition.Cwd ?? project.Folder), isAsked ? options.Arguments : [], variables, options.Force)
        {
            OwnVariables = task.Definition.Env.Keys,
            KeepsLockfiles = options.KeepsLockfiles,
            Release = options.Release,
            NeedsOwnProcess = settings is { Timeout: not null } or { IsInteractive: true },
        };
    }
}
