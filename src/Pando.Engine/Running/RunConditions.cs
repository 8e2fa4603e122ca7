using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Tasks;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Engine.Running;

/// <summary>A task's <c>when</c>, and the <c>status</c> of its dependencies.</summary>
internal static class RunConditions
{
    /// <summary>Asked only when the task's turn has come, since a dependency may make the file.</summary>
    public static SkipReason? Absent(PlannedTask task, Workspace workspace)
    {
        if (task.SkipReason is null && task.Requirements.WhySkipped is { } reason)
            return new(reason, IsSilent: false, HoldsBack: false);
        if (task.SkipReason is not null || task.Definition.Settings is not { } settings)
            return task.SkipReason;
        var (files, packages, project) = (settings.WhenFile, settings.WhenPackage, task.Project);
        if (
            files.Length > 0
            && GlobSet
                .Find(
                    workspace.Checkout.Root,
                    [GlobSet.Parse(project.Folder, files)],
                    folder => FileListing.IsPackagesFolder(folder.Name),
                    asOutputs: true
                )
                .Count == 0
        )
        {
            return new($"no file matches {string.Join(" or ", files)}", IsSilent: false, HoldsBack: false);
        }

        var used = (project.IsWorkspace ? workspace.Projects : [project]).SelectMany(user =>
            user.Discovered.Packages.Select(package => package.Name)
                .Concat(user.Dependencies.Select(dependency => dependency.Discovered.Name))
        );
        return
            packages.Length > 0
            && !used.Any(name =>
                Array.Exists(packages, pattern => Wildcard.Matches(pattern, name, Wildcards.SimpleAnyCase))
            )
            ? new(
                $"{(project.IsWorkspace ? "no project depends" : "it does not depend")} on {string.Join(" or ", packages)}",
                IsSilent: false,
                HoldsBack: false
            )
            : null;
    }

    public static SkipReason? Status(PlannedTask task, Func<PlannedTask, TaskRun> runOf) =>
        task
            .Edges.Where(edge =>
                edge.Value.IsConditional
                && !(
                    edge.Value.IsOnCheck
                        ? IsMetByCheck(edge.Value, runOf(edge.Key), task)
                        : IsMet(edge.Value, runOf(edge.Key))
                )
            )
            .Select(edge => new SkipReason(
                $"{edge.Key} {Ending(runOf(edge.Key))}{(edge.Value.Status is ["ok" or "any"] ? "" : $", and it waits for {string.Join(" or ", edge.Value.Status)}")}",
                edge.Value.DisablesSilently,
                HoldsBack: true
            ))
            .OrderBy(unmet => !unmet.IsSilent)
            .FirstOrDefault();

    private static bool IsMet(TaskDependency dependency, TaskRun run) =>
        dependency.IsOptional
        || dependency.Status.Any(status =>
            status switch
            {
                "ok" => run.LetsDependentsRun,
                "any" => run.LetsDependentsRun || run.Status == RunStatus.Error,
                "error" => run is { Status: RunStatus.Error or RunStatus.Warn, OnlyWarned: false },
                _ => run.Status != RunStatus.Cancelled && run.ExitCode == int.Parse(status),
            }
        );

    /// <summary>A check that did not run holds back its project's chain. One that has nothing to do in another project holds back nobody.</summary>
    private static bool IsMetByCheck(TaskDependency dependency, TaskRun run, PlannedTask waiter) =>
        run.Status is RunStatus.Skip or RunStatus.Cancelled
            ? run.LetsDependentsRun && run.Task.Project != waiter.Project && !run.Task.Project.IsWorkspace
            : dependency.Accepts(run.ExitCode!.Value) || (run.Status == RunStatus.Warn && dependency.Accepts(0));

    private static string Ending(TaskRun run) =>
        run.Status switch
        {
            RunStatus.Ok => "passed",
            RunStatus.Error or RunStatus.Warn => $"failed with exit code {run.ExitCode}",
            _ => "did not run",
        };
}
