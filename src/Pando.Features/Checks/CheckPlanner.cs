using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Features.Checks;

/// <summary>
/// Turns the selected checks, and the checks and tasks that they wait for, into a task graph. Each check becomes one
/// task, which runs the check's command, its fix under <c>--fix</c>, or its retry under <c>--failed</c>.
/// </summary>
/// <remarks>
/// A check is "selected" if the command asks for it, and "included" if it is in the plan: selected, or pulled in by a
/// check that waits for it. <c>checkOptions.Includes</c> says only that <c>--only</c> and <c>--except</c> allow it.
/// </remarks>
internal sealed class CheckPlanner(
    Workspace workspace,
    PlanOptions planOptions,
    CheckEdges edges,
    CheckTasks checkTasks,
    CheckOptions checkOptions
) : Planner(workspace, planOptions)
{
    /// <summary>The settings of a check that do not change what its task does.</summary>
    private static readonly string[] NeutralSettings =
    [
        "task",
        "order",
        "fix",
        "retry",
        "description",
        "select",
        "enabled",
        "scope",
        "cache",
        "observe",
        "timeout",
        "lock",
        "color",
    ];

    private readonly Workspace _workspace = workspace;
    private readonly bool _includesDependencies = !planOptions.SkipsDependencies;
    private readonly Dictionary<Check, ProjectTask> _tasksByCheck = [];
    private readonly Dictionary<ProjectTask, Check> _checksByTask = [];
    private readonly Dictionary<Check, SkipReason> _skipReasons = [];

    /// <summary>The checks that run their fix.</summary>
    private readonly HashSet<Check> _fixers = [];

    /// <summary>
    /// For a task that a check runs, the check's version of that task. Whatever depends on the task waits for the check
    /// instead, so that the work is done once.
    /// </summary>
    private readonly Dictionary<ProjectTask, ProjectTask> _replacements = [];

    /// <summary>The check that a task carries out. Null for a task that runs only because a check needs it.</summary>
    public Check? FindCheck(PlannedTask task) => _checksByTask.GetValueOrDefault(task.Source);

    /// <exception cref="UsageException">Tasks wait for each other in a cycle, or one cannot run as asked.</exception>
    public List<PlannedTask> Plan(List<Check> selected)
    {
        var included = AddAwaitedChecks(selected);
        foreach (var check in included)
        {
            if (FindSkipReason(check, included) is { } skipReason)
                _skipReasons[check] = skipReason;

            var task = CreateTask(check);
            _tasksByCheck[check] = task;
            _checksByTask[task] = check;
        }

        return Plan(selected.ConvertAll(check => _tasksByCheck[check]));
    }

    /// <summary>The tasks of a project's nearest dependencies, passing through dependencies that have none.</summary>
    public static IEnumerable<PlannedTask> FindInDependencies(Project project, ILookup<Project, PlannedTask> tasks) =>
        FindNearestTasks(
            project.Prerequisites,
            dependency => dependency.Prerequisites,
            dependency => tasks[dependency]
        );

    protected override List<TaskEdge> FindEdges(ProjectTask task)
    {
        var taskEdges = base.FindEdges(task)
            .ConvertAll(edge => edge with { Task = _replacements.GetValueOrDefault(edge.Task, edge.Task) });

        var edgesByTarget = taskEdges.Concat(FindEdgesToChecks(task)).GroupBy(edge => edge.Task);
        return [.. edgesByTarget.Select(ChooseEdge)];
    }

    protected override IEnumerable<PlannedTask> CompleteGraph(Dictionary<ProjectTask, PlannedTask> planned)
    {
        var checks = planned.Values.Where(task => _checksByTask.ContainsKey(task.Source)).ToList();
        AssignPhases(checks);
        foreach (var task in checks)
            ApplyCheck(task, FindCheck(task)!);

        KeepSameIdsApart(planned.Values);

        var runningChecks = checks.FindAll(task => task.SkipReason is null);
        var fixers = checks.FindAll(task => _fixers.Contains(FindCheck(task)!));
        return new CheckOrdering(_workspace, this).Apply(planned.Values, runningChecks, fixers);
    }

    /// <summary>
    /// Picks one of several edges to the same task. The last wins, unless it accepts any result and the first comes
    /// from a dependency on a task: waiting for a check must not loosen what the task itself needs.
    /// </summary>
    private static TaskEdge ChooseEdge(IEnumerable<TaskEdge> sameTarget)
    {
        var first = sameTarget.First();
        var last = sameTarget.Last();
        var wouldLoosenTask = !first.Dependency.IsOnCheck && last.Dependency.AcceptedStatuses is ["any"];
        return wouldLoosenTask ? first : last;
    }

    /// <summary>Tasks with one id share a cache entry and outputs, so they must not run at the same time.</summary>
    private static void KeepSameIdsApart(IEnumerable<PlannedTask> tasks)
    {
        var duplicates = tasks.GroupBy(task => task.Id).Where(group => group.Count() > 1).SelectMany(group => group);
        foreach (var task in duplicates)
            task.Claims.Add(new ResourceClaim($"task {task.Id}"));
    }

    private HashSet<Check> AddAwaitedChecks(List<Check> selected)
    {
        var selectedSet = selected.ToHashSet();

        IEnumerable<Check> GetChecksToInclude(Check check)
        {
            if (check.IsAbsent)
                return [];

            return edges.GetAwaitedChecks(check).Where(other => selectedSet.Contains(other) || PullsIn(check, other));
        }

        return [.. Graphs.FindReachable(selected, GetChecksToInclude)];
    }

    /// <summary>Whether a check that is not selected runs because another waits for it.</summary>
    private bool PullsIn(Check dependent, Check awaited)
    {
        if (!_includesDependencies || !checkOptions.Includes(awaited) || PassedPreviously(awaited))
            return false;

        // A workspace-wide check waits only for the checks of the selected projects, unless it names a project.
        var isWorkspaceWide = dependent.CheckedProjects.Count == 0;
        var awaitsProjectCheck = awaited.CheckedProjects.Count > 0;
        if (isWorkspaceWide && awaitsProjectCheck)
            return NamesProjectOf(dependent, awaited);

        return true;
    }

    private bool NamesProjectOf(Check dependent, Check awaited) =>
        edges
            .GetCheckEdges(dependent)
            .Where(edge => edge.Target == awaited)
            .Any(edge => edge.Dependency.Projects is not null || edge.Dependency.Target == awaited.Label.Text);

    /// <summary>Whether <c>--failed</c> is given, and the check passed in the previous run.</summary>
    private bool PassedPreviously(Check check) => checkOptions.PreviousRun?[check] == CheckResult.Pass;

    /// <summary>Null if the check can run.</summary>
    private SkipReason? FindSkipReason(Check check, HashSet<Check> included)
    {
        if (check.Definition.WhyAbsent is { } whyAbsent)
            return new SkipReason(whyAbsent, IsSilent: false, BlocksDependents: false);

        foreach (var edge in edges.GetCheckEdges(check))
        {
            var isInPlan = edge.Target is not null && included.Contains(edge.Target);
            if (!isInPlan && ExplainUnmetEdge(edge) is { } skipReason)
                return skipReason;
        }

        return null;
    }

    /// <summary>Why a check cannot run without a dependency that is not in the plan. Null if it can.</summary>
    private SkipReason? ExplainUnmetEdge(CheckEdge edge)
    {
        static SkipReason Skip(string reason, bool isSilent = false) => new(reason, isSilent, BlocksDependents: true);

        var dependency = edge.Dependency;
        if (edge.Target is not { } awaited)
            return Skip($"it waits for {dependency.Target}, which is turned off or absent");

        // A check that --only or --except leaves out blocks its dependents. One that is merely unselected does not.
        if (!PassedPreviously(awaited))
            return checkOptions.Includes(awaited) ? null : Skip($"it waits for {awaited}, which is left out");

        // The earlier pass stands in for a run, unless the entry waits for a failure.
        if (dependency.AcceptsExitCode(exitCode: 0))
            return null;

        var statuses = string.Join(" or ", dependency.AcceptedStatuses);
        return Skip($"{awaited} passed, and it waits for {statuses}", dependency.DisablesSilently);
    }

    /// <summary>Also records whether the check is a fixer, and whether it replaces the task that it runs.</summary>
    private ProjectTask CreateTask(Check check)
    {
        if (_skipReasons.ContainsKey(check))
            return CheckTasks.CreateSkippedTask(check);

        if (checkOptions.RunsFixes && checkTasks.FindFixAction(check) is { } fix)
        {
            _fixers.Add(check);
            return checkTasks.CreateUncachedTask(check, fix);
        }

        var failedPreviously = checkOptions.PreviousRun?[check] == CheckResult.Fail;
        if (failedPreviously && checkTasks.FindRetryAction(check) is { } retry)
            return checkTasks.CreateUncachedTask(check, retry);

        var task = checkTasks.CreateTask(check);
        // If several checks run the same task, the first one replaces it.
        if (check.Task is not null && CanReplaceItsTask(check))
            _replacements.TryAdd(check.Task, task);

        return task;
    }

    /// <summary>
    /// A check replaces its task only if it does the same work. The compiler check may differ, as long as it has no
    /// <c>when</c> that could skip it.
    /// </summary>
    private static bool CanReplaceItsTask(Check check)
    {
        var entries = check.Settings?.Node.Entries ?? [];
        var changedSettings = entries.Select(entry => entry.Key).Except(NeutralSettings).ToList();
        return changedSettings.Count == 0 || (check.Name == CheckNames.Compiler && !changedSettings.Contains("when"));
    }

    private IEnumerable<TaskEdge> FindEdgesToChecks(ProjectTask task)
    {
        if (!_checksByTask.TryGetValue(task, out var check) || _skipReasons.ContainsKey(check))
            yield break;

        foreach (var edge in edges.GetCheckEdges(check))
        {
            if (edge.Target is not null && _tasksByCheck.TryGetValue(edge.Target, out var target))
                yield return new TaskEdge(target, edge.Dependency);
        }
    }

    /// <summary>
    /// Of the tasks that are ready, those of a lower phase start first, and output is printed by phase. Fixers get
    /// negative phases, compilers zero, and the rest positive ones, in the order of their sort keys.
    /// </summary>
    private void AssignPhases(List<PlannedTask> checks)
    {
        var sortKeys = checks
            .Select(task => FindCheck(task)!.SortKey)
            .Distinct()
            .OrderBy(key => key.Order)
            .ThenBy(key => key.NameIndex)
            .ToList();
        foreach (var task in checks)
        {
            var check = FindCheck(task)!;
            var index = sortKeys.IndexOf(check.SortKey);
            if (_fixers.Contains(check))
                task.Phase = index - sortKeys.Count;
            else if (check.Name == CheckNames.Compiler)
                task.Phase = 0;
            else
                task.Phase = index + 1;
        }
    }

    /// <summary>
    /// Tells a check's task why it is skipped, how to judge its log, and whether it lacks a dependency.
    /// </summary>
    private void ApplyCheck(PlannedTask task, Check check)
    {
        task.SkipReason = _skipReasons.GetValueOrDefault(check);

        // A classifier finds warnings in a log. An ecosystem's classifier understands only the log of its own command.
        var isBuiltIn = task.Definition.Action is { IsBuiltIn: true };
        task.Classifier = isBuiltIn ? check.Definition.Classifier : LogClassifier.ByExitCode;

        var checkEdges = edges.GetCheckEdges(check);
        if (checkEdges.Any(edge => edge.Target is not null && !_tasksByCheck.ContainsKey(edge.Target)))
            task.LacksDependency = true;
    }
}
