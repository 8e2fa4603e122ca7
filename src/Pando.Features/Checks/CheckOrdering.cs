using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Features.Checks;

/// <summary>
/// Adds the order that no <c>dependsOn</c> states: fixers first, then compilers, then the rest. A fixer is a task that
/// runs a check's fix under <c>--fix</c>, and so rewrites source files. Among the fixers, formatters come last. A task
/// may wait for a gate, which must pass, or for a barrier, which only marks the end of a group of tasks.
/// </summary>
internal sealed class CheckOrdering(Workspace workspace, CheckPlanner planner)
{
    /// <summary>
    /// The resource that stands for all source files. Tasks that claim a resource run at the same time only if they
    /// name the same sharing group.
    /// </summary>
    private const string Sources = "sources";

    /// <summary>Orders the tasks by changing their edges and resource claims in place.</summary>
    /// <param name="tasks">Every task of the plan.</param>
    /// <param name="runningChecks">Those that are checks, and are not skipped.</param>
    /// <param name="fixers">Those that run a check's fix.</param>
    /// <returns>The tasks, and the barriers that were added.</returns>
    public List<PlannedTask> Apply(
        IEnumerable<PlannedTask> tasks,
        List<PlannedTask> runningChecks,
        List<PlannedTask> fixers
    )
    {
        var afterCompilers = PutCompilersFirst(runningChecks, fixers);
        List<PlannedTask> all = [.. tasks, afterCompilers];
        if (fixers.Count == 0)
            return all;

        var afterFixers = PutFixersFirst(all, fixers);
        ClaimSources(all, fixers);
        var afterOtherFixers = PutFormattersLast(fixers);
        return [.. all, afterFixers, afterOtherFixers];
    }

    /// <summary>
    /// Makes a task wait for other tasks, its gates, and be skipped if one of them fails. One that it already depends
    /// on is not made a gate, so that the existing edge decides which results are accepted.
    /// </summary>
    private static void AddGates(PlannedTask task, IEnumerable<PlannedTask> gates)
    {
        task.MustPassFirst.AddRange(gates.Except(task.Dependencies));

        // RunsAfter must include every task of MustPassFirst.
        task.RunsAfter.AddRange(task.MustPassFirst);
    }

    /// <summary>
    /// The tasks, and all that they wait for, directly or not. None of the result may be made to wait for the given
    /// tasks, because that would close a cycle.
    /// </summary>
    private static List<PlannedTask> IncludeAwaited(IEnumerable<PlannedTask> tasks) =>
        Graphs.FindReachable(tasks, task => task.Awaited);

    /// <summary>A hidden task with no action, which ends when all the given tasks have.</summary>
    private PlannedTask CreateBarrier(string name, List<PlannedTask> tasks)
    {
        var definition = new TaskDefinition($"after the {name}", Action: null) { IsHidden = true };
        var barrier = planner.CreatePlannedTask(new ProjectTask(workspace.Tasks.WorkspaceProject, definition));
        barrier.RunsAfter.AddRange(tasks);
        return barrier;
    }

    /// <summary>Makes the other checks wait for the compilers. Returns the barrier after all compilers.</summary>
    private PlannedTask PutCompilersFirst(List<PlannedTask> checks, List<PlannedTask> fixers)
    {
        var compilers = checks.FindAll(task => task.Label.Task == CheckNames.Compiler);
        var compilersByProject = compilers.ToLookup(task => task.Project);

        // If a dependency fails to compile, its dependents would only repeat the same errors.
        foreach (var compiler in compilers.Where(RunsBuiltInAction))
        {
            var dependencyCompilers = CheckPlanner.FindInDependencies(compiler.Project, compilersByProject);
            AddGates(compiler, dependencyCompilers.Where(other => other != compiler));
        }

        var barrier = CreateBarrier("compilers", compilers);
        foreach (var task in checks.Except(IncludeAwaited(compilers.Concat(fixers))))
        {
            var check = planner.FindCheck(task)!;
            var projects = check.CheckedProjects.Append(workspace.Tasks.WorkspaceProject);
            var ownCompilers = projects.SelectMany(project => compilersByProject[project]).ToList();
            AddGates(task, check.Definition.NeedsCompiler ? ownCompilers : []);

            // A check of the workspace, or one that runs in a batch with other projects', waits for every compiler.
            if (check.CheckedProjects.Count == 0 || task.Requirements.BatchKey is not null)
                task.RunsAfter.Add(barrier);
            else
                task.RunsAfter.AddRange(ownCompilers);
        }

        return barrier;
    }

    /// <summary>Whether the check neither hands over to another task, nor has its action from the config.</summary>
    private bool RunsBuiltInAction(PlannedTask task) =>
        planner.FindCheck(task) is { Task: null, Settings: null or { HasAction: false } };

    /// <summary>Makes the other tasks wait for the fixers. Returns the barrier between them.</summary>
    private PlannedTask PutFixersFirst(List<PlannedTask> all, List<PlannedTask> fixers)
    {
        var barrier = CreateBarrier("fixers", fixers);
        foreach (var task in all.Except(IncludeAwaited(fixers)))
            task.RunsAfter.Add(barrier);

        return barrier;
    }

    /// <summary>
    /// A task may read any project that its own depends on, so none runs at the same time as a fixer. Fixers run
    /// together only if they work in separate folder trees.
    /// </summary>
    private void ClaimSources(List<PlannedTask> all, List<PlannedTask> fixers)
    {
        foreach (var task in all.Except(fixers))
            task.Claims.Add(new ResourceClaim(Sources, SharingGroup: "reading"));

        foreach (var fixer in fixers)
        {
            if (CanWriteOutsideItsProject(fixer))
            {
                fixer.Claims.Add(new ResourceClaim(Sources));
                continue;
            }

            var outermostProjectFolder = fixer.Project.Folder.SelfAndAncestors().Last(workspace.IsProjectFolder);
            fixer.Claims.Add(new ResourceClaim(Sources, SharingGroup: "fixing"));
            fixer.Claims.Add(new ResourceClaim($"fixing {outermostProjectFolder}"));
        }
    }

    private static bool CanWriteOutsideItsProject(PlannedTask fixer) =>
        fixer.Project.IsWorkspace
        || fixer.Requirements.BatchKey is not null
        || (fixer.Definition.Cwd is { } folder && !fixer.Project.Folder.Contains(folder));

    /// <summary>
    /// Makes the formatters wait for the other fixers, which may leave code that is not formatted. Returns the barrier
    /// between them.
    /// </summary>
    private PlannedTask PutFormattersLast(List<PlannedTask> fixers)
    {
        var formatters = fixers.Where(task => planner.FindCheck(task)!.Name == CheckNames.Formatter).ToHashSet();

        // This leaves out the formatters, and any fixer that waits for one, which would close a cycle.
        var otherFixers = fixers.FindAll(fixer => !IncludeAwaited([fixer]).Any(formatters.Contains));

        var barrier = CreateBarrier("other fixers", otherFixers);
        foreach (var formatter in formatters)
            formatter.RunsAfter.Add(barrier);

        return barrier;
    }
}
