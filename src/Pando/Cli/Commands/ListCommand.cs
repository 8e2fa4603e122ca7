using Pando.Cli.Flags;
using Pando.Reporting;

namespace Pando.Cli.Commands;

/// <summary><c>pando list</c>: lists the selected projects.</summary>
internal static class ListCommand
{
    public static CommandDefinition Define() =>
        new("list", "List the projects.", Run)
        {
            Flags = [.. SelectionFlags.All, SelectionFlags.ShowStatus, GlobalFlags.Json],
        };

    /// <summary>Why a selection is empty.</summary>
    public static string ExplainEmpty(Session session) =>
        session.Workspace.Projects.Count == 0
            ? $"There are no projects in {session.Checkout.Root.Folder}."
            : "No project is selected.";

    private static int Run(Session session)
    {
        var projects = session.SelectProjects();
        var report = new ListReport(session.Screen);
        if (projects.Count == 0)
            session.ReportEmpty(ExplainEmpty(session));
        if (session.WantsJson)
            report.ShowJson(projects, session.ShownImpact);
        else if (projects.Count > 0)
            report.Show(projects, session.ShownImpact);
        return 0;
    }
}
