using Pando.Cli.Flags;
using Pando.Engine.Planning;
using Pando.Engine.Selection;
using Pando.Engine.Workspaces;
using Pando.Platform;

namespace Pando.Cli;

/// <summary>The tasks that a command line names, in the projects that it selects.</summary>
/// <param name="Tasks">The tasks, without their dependencies.</param>
/// <param name="WhyEmpty">What to say if there are none.</param>
internal sealed record RequestedTasks(List<ProjectTask> Tasks, string WhyEmpty)
{
    /// <summary>
    /// Finds the tasks. It may first restore packages, where those decide which tasks a project has, and that may
    /// replace the session's workspace.
    /// </summary>
    /// <exception cref="UsageException">The command line names no task, or one that no project has.</exception>
    public static RequestedTasks Find(Session session)
    {
        var names = TaskFlags.GetNames(session.Flags);
        if (names.Count == 0)
            throw CreateNoTaskError(session.Workspace);

        new EarlyRestore(session).RunForTasks(names);

        var criteria = session.Criteria;

        // This matters only to Node packages, so --solution, which selects .NET projects, need not count.
        var hasExplicitSelection = criteria.All || criteria is not { Projects: [], Selectors: [], Paths: [] };
        var request = TaskRequest.Resolve(session.Workspace, names, hasExplicitSelection);
        var selected = session.Filter.Select(criteria);
        var selectedByDefault = session.Filter.ApplyDefaultSelector(selected, criteria).ToHashSet();
        var tasks = request.FindTasks(selected, selectedByDefault, criteria.Partition, keepsWorkspaceTask: task =>
            !criteria.FiltersByStatus || session.Impact.Affects(task)
        );
        return new RequestedTasks(tasks, ExplainEmpty(names, criteria, selected.Count));
    }

    private static UsageException CreateNoTaskError(Workspace workspace)
    {
        var known = workspace.Tasks.AllNames.Order(StringComparer.Ordinal).ToList();
        var hint = known.Count == 0 ? "" : $" This workspace has: {string.Join(", ", known)}.";
        return new UsageException($"name a task to run.{hint}");
    }

    private static string ExplainEmpty(List<string> names, SelectionCriteria criteria, int selectedProjects)
    {
        if (selectedProjects == 0)
            return criteria.FiltersByStatus ? "no project is affected and selected" : "no project is selected";

        var where = criteria.Partition.Count > 1 ? " in this partition" : "";
        var wanted = string.Join(" or ", names.Select(name => $"'{name}'"));
        return $"no selected project{where} has {wanted}";
    }
}
