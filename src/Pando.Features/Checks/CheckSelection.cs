using Pando.Engine.Changes;
using Pando.Engine.Selection;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Features.Checks;

/// <summary>Works out which checks a command line asks for.</summary>
/// <remarks>
/// A check covers one project, several that share it (it then has a <c>SharedFolder</c>), or the whole workspace (it
/// then has no <c>CheckedProjects</c>). It is "absent" if it has nothing to run, as when its project lacks the tool.
/// </remarks>
internal sealed class CheckSelection(CheckCatalog catalog, CheckEdges edges, CheckTasks tasks, CheckOptions options)
{
    /// <summary>
    /// The checks to run: those of the selected projects and of the workspace, narrowed by the flags.
    /// </summary>
    /// <param name="filter">Applies the selection flags to projects.</param>
    /// <param name="criteria">The selection flags.</param>
    /// <param name="getImpact">Gives what the changes affect. It asks git, so it is called only if needed.</param>
    /// <exception cref="UsageException">A name or a selection flag is unknown.</exception>
    public List<Check> Select(ProjectFilter filter, SelectionCriteria criteria, Func<ChangeImpact> getImpact)
    {
        RejectUnknownNames();

        // With --affected, a change may reach a check's own inputs, such as a linter's settings, without affecting the
        // project. So the projects that the other flags select are candidates too.
        var selected = filter.Select(criteria).ToHashSet();
        var candidates = selected;
        if (criteria is { Affected: true, Modified: false })
            candidates = [.. filter.Select(criteria with { Affected = false })];

        bool IsWanted(Check check)
        {
            // Only --affected and --modified can leave out a check of the whole workspace.
            if (IsWorkspaceWide(check))
                return !criteria.FiltersByStatus || HasChangedInputs(check, getImpact());
            if (check.CheckedProjects.Any(selected.Contains))
                return true;

            if (check.IsAbsent || !check.CheckedProjects.Any(candidates.Contains))
                return false;

            var mayReadOtherFiles = HasOwnInputs(check) || getImpact().HasLearntInputs(CheckTasks.GetId(check));
            return mayReadOtherFiles && HasChangedInputs(check, getImpact());
        }

        var wanted = catalog.All.Where(options.Includes).Where(IsWanted);
        var checks = TakePartition(wanted, criteria.Partition);
        return options.PreviousRun is { } previousRun ? FindUnfinished(checks, previousRun) : checks;
    }

    private static bool IsWorkspaceWide(Check check) => check.CheckedProjects.Count == 0;

    /// <summary>
    /// This machine's share, where a run is split across several. A project's checks stay together, and those of the
    /// workspace go to the first partition.
    /// </summary>
    private static List<Check> TakePartition(IEnumerable<Check> checks, Partition partition)
    {
        var checksByProject = checks.ToLookup(check => check.Label.Project);

        // In a split run, a project with nothing to run is dropped, so that it takes up no place in a partition.
        var projectGroups = checksByProject
            .Where(group => group.Key is not null)
            .Where(group => partition.Count == 1 || group.Any(check => !check.IsAbsent))
            .OrderBy(group => group.Key, StringComparer.Ordinal);
        var projectChecks = partition.Pick(projectGroups, group => group.Key!).SelectMany(group => group);

        var workspaceChecks = partition.Number == 1 ? checksByProject[null] : [];
        return [.. workspaceChecks, .. projectChecks];
    }

    /// <summary>
    /// Whether the check may read files that are not inputs of its project. Any check of a Node package may, since the
    /// package's code can import such files.
    /// </summary>
    private static bool HasOwnInputs(Check check) =>
        check.Definition.ExtraInputs.Count > 0
        || check.Definition.CoversUnownedFiles
        || check.Project.Kind == ProjectKinds.Node
        || check.Settings is { HasAction: true } or { Inputs: not null };

    private void RejectUnknownNames()
    {
        var unknown = options.Only.Concat(options.Except).Except(catalog.Names).FirstOrDefault();
        if (unknown is null)
            return;

        throw new UsageException(
            $"there is no check '{unknown}'.{Suggestions.Suggest(unknown, catalog.Names)} "
                + $"The built-in ones are {string.Join(", ", CheckNames.BuiltIn)}."
        );
    }

    private bool HasChangedInputs(Check check, ChangeImpact impact)
    {
        // A shared check is selected through its projects. So unless the config gives it inputs, only the extra files
        // that it names count here.
        var definition = check.Definition;
        if (definition.SharedFolder is { } sharedFolder && check.Settings?.Inputs is null)
        {
            return definition.ExtraInputs.Any(impact.HasChangedInputs)
                || (definition.CoversUnownedFiles && impact.UnownedFiles.Any(sharedFolder.Contains));
        }

        if (impact.HasChangedInputs(tasks.CreateTask(check)))
            return true;

        if (check.Task is { Project.IsWorkspace: true } workspaceTask)
            return impact.Affects(workspaceTask);

        return IsWorkspaceWide(check) && impact.GetStatus(check.Project) != ProjectStatus.Unaffected;
    }

    /// <summary>
    /// The checks that failed or were skipped in the previous run. A <c>dependsOn</c> entry with <c>else: disable</c>
    /// drops its check silently if the awaited check, its disabler, ends the wrong way. The dropped check has no
    /// result, and runs again whenever its disabler does.
    /// </summary>
    private List<Check> FindUnfinished(List<Check> checks, CheckManifest previousRun)
    {
        bool IsUnfinished(Check check) =>
            previousRun[check] is CheckResult.Fail || (previousRun[check] is CheckResult.Skip && !check.IsAbsent);

        IEnumerable<Check?> GetDisablers(Check check) =>
            edges.GetCheckEdges(check).Where(edge => edge.Dependency.DisablesSilently).Select(edge => edge.Target);

        var disabledBy = checks
            .Where(check => previousRun[check] is null)
            .SelectMany(GetDisablers, (check, disabler) => (Disabler: disabler, Check: check))
            .ToLookup(pair => pair.Disabler, pair => pair.Check);
        return Graphs.FindReachable(checks.Where(IsUnfinished), check => disabledBy[check]);
    }
}
