using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Engine.Running;

/// <summary>
/// Decides whether a task whose turn has come is skipped. Its <c>when</c> setting may ask for a file or a package, and
/// an entry of its <c>dependsOn</c> may ask for a <c>status</c>, such as <c>error</c>. This cannot be decided earlier,
/// since a dependency may create the file that <c>when</c> looks for.
/// </summary>
internal static class RunConditions
{
    /// <summary>Returns why a task whose dependencies have ended must be skipped, or null.</summary>
    /// <param name="task">The task.</param>
    /// <param name="runs">The run of each task in the plan.</param>
    /// <param name="workspace">The workspace.</param>
    public static SkipReason? FindSkipReason(PlannedTask task, IReadOnlyList<TaskRun> runs, Workspace workspace) =>
        CheckDependencyStatuses(task, runs) ?? CheckOwnConditions(task, workspace);

    /// <summary>Returns why the task must be skipped however its dependencies end, or null.</summary>
    public static SkipReason? CheckOwnConditions(PlannedTask task, Workspace workspace)
    {
        if (task.SkipReason is not null)
            return task.SkipReason;

        var reason = task.Requirements.WhySkipped;
        if (task.Definition.Settings is { } settings)
        {
            reason ??= CheckFiles(settings.WhenFile, task.Project, workspace);
            reason ??= CheckPackages(settings.WhenPackage, task.Project, workspace);
        }

        return reason is null ? null : new SkipReason(reason, IsSilent: false, BlocksDependents: false);
    }

    private static string? CheckFiles(string[] patterns, Project project, Workspace workspace)
    {
        if (patterns.Length == 0)
            return null;

        // Searching as for outputs lets an empty folder match too, and follows no link.
        var matches = GlobSet.Find(
            workspace.Checkout.Root,
            [GlobSet.Parse(project.Folder, patterns)],
            skip: folder => FileListing.IsPackagesFolder(folder.Name),
            asOutputs: true
        );
        return matches.Count > 0 ? null : $"no file matches {string.Join(" or ", patterns)}";
    }

    private static string? CheckPackages(string[] patterns, Project project, Workspace workspace)
    {
        if (patterns.Length == 0)
            return null;

        bool IsMatch(string name) =>
            Array.Exists(patterns, pattern => Wildcard.Matches(pattern, name, WildcardSyntax.SimpleAnyCase));

        var projects = project.IsWorkspace ? workspace.Projects : [project];
        if (projects.SelectMany(GetDependencyNames).Any(IsMatch))
            return null;

        var subject = project.IsWorkspace ? "no project depends" : "it does not depend";
        return $"{subject} on {string.Join(" or ", patterns)}";
    }

    /// <summary>Returns the names of both the packages and the projects that a project depends on.</summary>
    private static IEnumerable<string> GetDependencyNames(Project project)
    {
        var packageNames = project.Discovered.Packages.Select(package => package.Name);
        return packageNames.Concat(project.Dependencies.Select(dependency => dependency.Discovered.Name));
    }

    /// <summary>
    /// Returns a reason if a dependency did not end as the task asks, or null. Among several, the first that skips the
    /// task silently wins, or else the first of all.
    /// </summary>
    private static SkipReason? CheckDependencyStatuses(PlannedTask task, IReadOnlyList<TaskRun> runs)
    {
        SkipReason? reason = null;

        // An ordinary dependency, which only has to pass, is not judged here.
        foreach (var (dependency, edge) in task.SpecialEdges)
        {
            if (!edge.IsConditional)
                continue;

            var run = runs[dependency.Index];
            if (IsMet(edge, run, task))
                continue;

            if (reason is null || (edge.DisablesSilently && !reason.IsSilent))
                reason = new SkipReason(DescribeUnmet(edge, run), edge.DisablesSilently, BlocksDependents: true);
        }

        return reason;
    }

    private static bool IsMet(TaskDependency edge, TaskRun dependency, PlannedTask waitingTask)
    {
        if (edge.IsOnCheck)
            return IsMetByCheck(edge, dependency, waitingTask);
        return edge.IsOptional || edge.AcceptedStatuses.Any(status => HasStatus(dependency, status));
    }

    /// <summary>Whether the run matches a <c>status</c> from the config: one of three words, or an exit code.</summary>
    private static bool HasStatus(TaskRun run, string status) =>
        status switch
        {
            "ok" => run.LetsDependentsRun,
            "any" => run.LetsDependentsRun || run.Status == RunStatus.Error,
            "error" => run.HasFailed && !run.HasOnlyWarnings,
            _ => run.Status != RunStatus.Cancelled && run.ExitCode == int.Parse(status),
        };

    /// <summary>Whether a dependency that is a check, such as a linter, lets the waiting task run.</summary>
    private static bool IsMetByCheck(TaskDependency edge, TaskRun check, PlannedTask waitingTask)
    {
        // A check that did not run holds back the waiting task, unless it merely had nothing to do and belongs to
        // another project. A check of the whole workspace does not count as another project's.
        if (check.Status is RunStatus.Skip or RunStatus.Cancelled)
        {
            var project = check.Task.Project;
            return check.LetsDependentsRun && project != waitingTask.Project && !project.IsWorkspace;
        }

        // A failure that is allowed also counts as a pass.
        return edge.AcceptsExitCode(check.ExitCode!.Value)
            || (check.Status == RunStatus.Warn && edge.AcceptsExitCode(0));
    }

    private static string DescribeUnmet(TaskDependency edge, TaskRun dependency)
    {
        var ending = dependency.Status switch
        {
            RunStatus.Ok => "passed",
            RunStatus.Error or RunStatus.Warn => $"failed with exit code {dependency.ExitCode}",
            _ => "did not run",
        };

        // That a task waits for its dependency to pass, or just to run, goes without saying.
        if (edge.AcceptedStatuses is ["ok" or "any"])
            return $"{dependency.Task} {ending}";
        return $"{dependency.Task} {ending}, and it waits for {string.Join(" or ", edge.AcceptedStatuses)}";
    }
}
