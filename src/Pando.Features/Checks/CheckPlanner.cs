using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Features.Checks;

/// <summary>Turns checks into a task graph: fixers first, then the compilers, then the rest.</summary>
internal sealed class CheckPlanner(
    Workspace workspace,
    PlanOptions options,
    CheckEdges edges,
    CheckTasks tasks,
    CheckOptions choice
) : Planner(workspace, options)
{
    private readonly Workspace _workspace = workspace;
    private readonly bool _pullsIn = !options.WithoutDependencies;
    private readonly Dictionary<Check, ProjectTask> _tasks = [];
    private readonly Dictionary<ProjectTask, Check> _checks = [];
    private readonly Dictionary<Check, SkipReason> _unmet = [];
    private readonly HashSet<Check> _fixers = [];

    /// <summary>The check that does a task's work for whoever depends on that task, so that it is done once.</summary>
    private readonly Dictionary<ProjectTask, ProjectTask> _standIns = [];

    /// <summary>Null for a task that runs only because a check needs it.</summary>
    public Check? CheckOf(PlannedTask task) => _checks.GetValueOrDefault(task.Source);

    /// <exception cref="UsageException">Tasks wait for each other in a circle, or one cannot run as asked.</exception>
    public List<PlannedTask> Plan(List<Check> selected)
    {
        // A check of the workspace waits only for the selected projects. Any other brings in what it names elsewhere.
        var isSelected = selected.ToHashSet();
        bool Runs(Check waiter, Check other) =>
            isSelected.Contains(other)
            || (
                _pullsIn
                && choice.Keeps(other)
                && !Passed(other)
                && (waiter.Users.Count > 0 || other.Users.Count == 0 || IsNamed(waiter, other))
            );
        var all = Graphs
            .Reachable(selected, check =>
                check.IsAbsent
                    ? []
                    : edges.OnChecks(check).Select(edge => edge.On).OfType<Check>().Where(other => Runs(check, other))
            )
            .ToHashSet();
        foreach (var check in all)
        {
            if (WhyNot(check, all) is { } unmet)
                _unmet[check] = unmet;
            _checks[_tasks[check] = TaskOf(check)] = check;
        }

        return Plan(selected.ConvertAll(check => _tasks[check]));
    }

    protected override List<TaskEdge> FindEdges(ProjectTask task)
    {
        var onTasks = base.FindEdges(task)
            .ConvertAll(edge => edge with { Task = _standIns.GetValueOrDefault(edge.Task, edge.Task) });
        var onChecks =
            _checks.GetValueOrDefault(task) is { } check && !_unmet.ContainsKey(check)
                ? edges.OnChecks(check).Where(edge => edge.On is not null && _tasks.ContainsKey(edge.On))
                : [];

        // What a task needs goes before what a check would put up with.
        return
        [
            .. onTasks
                .Concat(onChecks.Select(edge => new TaskEdge(_tasks[edge.On!], edge.By)))
                .GroupBy(edge => edge.Task)
                .Select(same =>
                    same.Count() > 1 && !same.First().By.IsOnCheck && same.Last().By.Status is ["any"]
                        ? same.First()
                        : same.Last()
                ),
        ];
    }

    protected override IEnumerable<PlannedTask> Arrange(Dictionary<ProjectTask, PlannedTask> planned)
    {
        var checks = planned.Values.Where(task => _checks.ContainsKey(task.Source)).ToList();
        var places = checks
            .Select(task => CheckOf(task)!.Place)
            .Distinct()
            .Order()
            .Index()
            .ToDictionary(pair => pair.Item, pair => pair.Index + 1);
        foreach (var task in checks)
        {
            var check = CheckOf(task)!;
            (task.SkipReason, task.Classifier) = (
                _unmet.GetValueOrDefault(check),
                task.Definition.Action is { IsBuiltIn: true } ? check.Definition.Classifier : LogClassifier.ByExitCode
            );
            task.Phase =
                _fixers.Contains(check) ? places[check.Place] - places.Count - 1
                : check.Name == CheckNames.Compiler ? 0
                : places[check.Place];
            task.LacksDependency |= edges
                .OnChecks(check)
                .Any(edge => edge.On is not null && !_tasks.ContainsKey(edge.On));
        }

        foreach (
            var task in planned.Values.GroupBy(task => task.Id).Where(same => same.Count() > 1).SelectMany(same => same)
        )
        {
            task.Claims.Add(new($"task {task.Id}"));
        }
        var (running, fixers) = (
            checks.FindAll(task => task.SkipReason is null),
            checks.FindAll(task => _fixers.Contains(CheckOf(task)!))
        );
        List<PlannedTask> all = [.. planned.Values, PutCompilersFirst(running, fixers)];
        return fixers.Count == 0 ? all : [.. all, PutFixersFirst(all, fixers), PutFormattersLast(fixers)];
    }

    private static void Gate(PlannedTask task, IEnumerable<PlannedTask> gates)
    {
        task.Gates.AddRange(gates.Except(task.Dependencies));
        task.After.AddRange(task.Gates);
    }

    private bool Passed(Check check) => choice.Earlier?[check] == CheckResult.Pass;

    private bool IsNamed(Check waiter, Check other) =>
        edges
            .OnChecks(waiter)
            .Any(edge => edge.On == other && (edge.By.Projects is not null || edge.By.Target == other.Label.Text));

    private SkipReason? WhyNot(Check check, HashSet<Check> running)
    {
        if (check.Definition.Absent is { } absent)
            return new(absent, IsSilent: false, HoldsBack: false);
        return edges
            .OnChecks(check)
            .Where(edge => edge.On is null || !running.Contains(edge.On))
            .Select(edge =>
                (
                    edge.By,
                    Reason: edge.On is null ? $"it waits for {edge.By.Target}, which is turned off or absent"
                    : Passed(edge.On)
                        ? (
                            edge.By.Accepts(0)
                                ? null
                                : $"{edge.On} passed, and it waits for {string.Join(" or ", edge.By.Status)}"
                        )
                    : choice.Keeps(edge.On) ? null
                    : $"it waits for {edge.On}, which is left out"
                )
            )
            .Where(edge => edge.Reason is not null)
            .Select(edge => new SkipReason(
                edge.Reason!,
                edge.By.DisablesSilently && !edge.Reason!.StartsWith("it waits", StringComparison.Ordinal),
                HoldsBack: true
            ))
            .FirstOrDefault();
    }

    private ProjectTask TaskOf(Check check)
    {
        if (_unmet.ContainsKey(check))
            return CheckTasks.Skipped(check);
        if (choice.Fixes && tasks.FixOf(check) is { } fix && _fixers.Add(check))
            return tasks.With(check, fix);
        if (choice.Earlier?[check] == CheckResult.Fail && tasks.RetryOf(check) is { } retry)
            return tasks.With(check, retry);

        // Only the compiler may change how a task is done for those that depend on it.
        var task = tasks.Plain(check);
        var changed = (check.Settings?.Node.Entries ?? [])
            .Select(entry => entry.Key)
            .Except([
                "task",
                "order",
                "fix",
                "retry",
                "description",
                "select",
                "enabled",
                "scope",
                "cache",
                "timeout",
                "lock",
                "color",
            ])
            .ToList();
        if (
            check.Task is not null
            && (changed.Count == 0 || (check.Name == CheckNames.Compiler && !changed.Contains("when")))
        )
        {
            _standIns.TryAdd(check.Task, task);
        }
        return task;
    }

    /// <summary>A task that nobody sees, and that ends when all of some others have.</summary>
    private PlannedTask Barrier(string name, List<PlannedTask> after)
    {
        var barrier = Alone(new(_workspace.Tasks.WorkspaceProject, new($"after the {name}", null) { IsHidden = true }));
        barrier.After.AddRange(after);
        return barrier;
    }

    /// <summary>A compiler is skipped where a dependency's has failed, which has said all that it would.</summary>
    private PlannedTask PutCompilersFirst(List<PlannedTask> checks, List<PlannedTask> fixers)
    {
        var compilers = checks.FindAll(task => task.Label.Task == CheckNames.Compiler);
        var byProject = compilers.ToLookup(task => task.Project);
        foreach (
            var compiler in compilers.Where(task =>
                CheckOf(task) is { Task: null, Settings: null or { HasAction: false } }
            )
        )
        {
            Gate(
                compiler,
                Nearest(compiler.Project.Prerequisites, project => project.Prerequisites, project => byProject[project])
                    .Where(other => other != compiler)
            );
        }

        var barrier = Barrier("compilers", compilers);
        foreach (var task in checks.Except(Graphs.Reachable(compilers.Concat(fixers), next => next.Awaited)))
        {
            var check = CheckOf(task)!;
            var own = check
                .Users.Append(_workspace.Tasks.WorkspaceProject)
                .SelectMany(user => byProject[user])
                .ToList();
            Gate(task, check.Definition.NeedsCompiler ? own : []);
            task.After.AddRange(check.Users.Count == 0 || task.Requirements.Batch is not null ? [barrier] : own);
        }

        return barrier;
    }

    /// <summary>A check may read any project that its own depends on, so none runs beside any fixer. Fixers of separate trees run together.</summary>
    private PlannedTask PutFixersFirst(List<PlannedTask> all, List<PlannedTask> fixers)
    {
        const string Sources = "sources";
        var barrier = Barrier("fixers", fixers);
        foreach (var task in all.Except(Graphs.Reachable(fixers, next => next.Awaited)))
            task.After.Add(barrier);
        foreach (var task in all.Except(fixers))
            task.Claims.Add(new(Sources, SharedAs: "reading"));
        foreach (var fixer in fixers)
        {
            var isWide =
                fixer.Project.IsWorkspace
                || fixer.Requirements.Batch is not null
                || (fixer.Definition.Cwd is { } cwd && !fixer.Project.Folder.Holds(cwd));
            fixer.Claims.AddRange(
                isWide
                    ? [new(Sources)]
                    :
                    [
                        new(Sources, SharedAs: "fixing"),
                        new($"fixing {fixer.Project.Folder.AndAbove().Last(_workspace.IsProjectFolder)}"),
                    ]
            );
        }

        return barrier;
    }

    /// <summary>Another fixer may leave code that is not formatted.</summary>
    private PlannedTask PutFormattersLast(List<PlannedTask> fixers)
    {
        var formatters = fixers.Where(task => CheckOf(task)!.Name == CheckNames.Formatter).ToHashSet();
        var barrier = Barrier(
            "other fixers",
            fixers.FindAll(fixer => !Graphs.Reachable([fixer], next => next.Awaited).Any(formatters.Contains))
        );
        foreach (var formatter in formatters)
            formatter.After.Add(barrier);
        return barrier;
    }
}
