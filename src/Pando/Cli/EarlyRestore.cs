using Pando.Cli.Flags;
using Pando.Engine.Selection;
using Pando.Engine.Workspaces;

namespace Pando.Cli;

/// <summary>
/// Before a run is planned, restores the packages of the projects that it may touch. If that changes the projects,
/// they are read again: a .NET project's tasks, inputs and outputs are known only after its restore.
/// </summary>
/// <param name="session">The command's session. Its <see cref="Session.Workspace"/> may be replaced.</param>
/// <param name="keepsLockfiles">Whether to fail where a tracked lockfile is out of date, and not to rewrite it.</param>
internal sealed class EarlyRestore(Session session, bool keepsLockfiles = false)
{
    /// <summary>
    /// A restore may bring references that need another. Stopping early is safe, since each task checks again that
    /// its project is up to date.
    /// </summary>
    private const int MaxRounds = 4;

    /// <summary>Restores for tasks that are named as on the command line.</summary>
    public void RunForTasks(IReadOnlyList<string> names) => Run(criteria => FindNamedTasks(names, criteria));

    /// <summary>
    /// Restores until the projects stop changing, and then shows the warnings that they have for the tasks. A dry run
    /// restores nothing.
    /// </summary>
    /// <param name="findTasks">Gives the tasks that a selection asks for, in the session's current workspace.</param>
    public void Run(Func<SelectionCriteria, IEnumerable<TaskReference>> findTasks)
    {
        if (!new ProvisionalTasks(session.Workspace).HasAny)
            return;

        var rounds = session.Flags.GetValue(RunFlags.DryRun) ? 0 : MaxRounds;
        for (var round = 0; round < rounds; round++)
        {
            var tasks = FindTasksToRestore(findTasks(GetWidenedCriteria()));
            var hasChanged = Restore(tasks);
            if (!hasChanged)
                break;
            session.Reopen();
        }

        foreach (var task in FindTasksToRestore(findTasks(session.Criteria)))
        {
            if (task.Project.Discovered.GetTaskWarning(task.Name) is { } warning)
                session.Notices.Warn(warning);
        }
    }

    private IEnumerable<TaskReference> FindNamedTasks(IReadOnlyList<string> names, SelectionCriteria criteria)
    {
        var selected = session.Filter.ApplyDefaultSelector(session.Filter.Select(criteria), criteria);
        var tasks = new ProvisionalTasks(session.Workspace);
        return names.SelectMany(name => tasks.ListCandidates(name, selected));
    }

    private List<TaskReference> FindTasksToRestore(IEnumerable<TaskReference> tasks) =>
        new ProvisionalTasks(session.Workspace).FindTasksToRestore(tasks);

    /// <summary>
    /// Drops <c>--affected</c> if a changed file lies in no project's folder. The MSBuild <c>.props</c> file of a
    /// package may make that file an input, which is known only after the restore. Until then, any project may be
    /// affected.
    /// </summary>
    private SelectionCriteria GetWidenedCriteria()
    {
        var criteria = session.Criteria;
        var mayAffectAny = criteria.Affected && !criteria.Modified && session.Impact.UnownedFiles.Count > 0;
        return mayAffectAny ? criteria with { Affected = false } : criteria;
    }

    /// <returns>Whether the projects must be read again.</returns>
    private bool Restore(List<TaskReference> tasks)
    {
        var hasChanged = false;
        foreach (var ecosystem in session.Workspace.Ecosystems)
        {
            var projects = tasks.Select(task => task.Project).Where(project => project.Kind == ecosystem.Kind);
            var manifests = projects.Select(project => project.ManifestOrFolder).ToHashSet();
            if (manifests.Count > 0)
                hasChanged |= ecosystem.Restore(manifests, keepsLockfiles);
        }

        return hasChanged;
    }
}
