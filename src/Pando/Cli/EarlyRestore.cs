using Pando.Cli.Flags;
using Pando.Engine.Selection;
using Pando.Engine.Workspaces;

namespace Pando.Cli;

/// <summary>
/// Restores the projects that a run may touch, before it is planned, and reads them again if their packages change
/// them. Which tasks a .NET project has, and what they read and write, is known only then.
/// </summary>
/// <param name="session">The command. It may have another workspace afterwards.</param>
/// <param name="keepsLockfiles">Whether to fail where a tracked lockfile is out of date, and not to rewrite it.</param>
internal sealed class EarlyRestore(Session session, bool keepsLockfiles = false)
{
    /// <summary>A round may bring references that need another. Each task checks for itself that it was read as it is.</summary>
    private const int MostRounds = 4;

    /// <summary>For tasks that are named as on the command line.</summary>
    public void ForTasks(IReadOnlyList<string> names) =>
        For(criteria =>
        {
            var selected = session.Filter.ByDefault(session.Filter.Select(criteria), criteria);
            var tasks = new ProvisionalTasks(session.Workspace);
            return names.SelectMany(name => tasks.Named(name, selected));
        });

    /// <param name="asked">Gives the tasks that a selection asks for, in the session's present workspace.</param>
    public void For(Func<SelectionCriteria, IEnumerable<TaskReference>> asked)
    {
        if (!new ProvisionalTasks(session.Workspace).Exist)
            return;

        List<TaskReference> Reached(SelectionCriteria criteria) =>
            new ProvisionalTasks(session.Workspace).ReachedFrom(asked(criteria));

        var isDry = session.Flags.GetValue(RunFlags.DryRun);
        for (var round = 0; round < MostRounds && !isDry && Restore(Reached(Widened())); round++)
            session.Reopen();

        foreach (var task in Reached(session.Criteria))
        {
            if (task.Project.Discovered.WarningFor(task.Name) is { } warning)
                session.Notices.Warn(warning);
        }
    }

    /// <summary>A file outside every project may be one that only a package's props name, so anyone may be affected.</summary>
    private SelectionCriteria Widened() =>
        session.Criteria is { Affected: true, Modified: false } criteria && session.Impact.Unowned.Count > 0
            ? criteria with
            {
                Affected = false,
            }
            : session.Criteria;

    private bool Restore(List<TaskReference> tasks)
    {
        var hasChanged = false;
        foreach (var ecosystem in session.Workspace.Ecosystems)
        {
            var manifests = tasks
                .Where(task => task.Project.Kind == ecosystem.Kind)
                .Select(task => task.Project.Place)
                .ToHashSet();
            if (manifests.Count > 0)
                hasChanged |= ecosystem.Restore(manifests, keepsLockfiles);
        }

        return hasChanged;
    }
}
