using Pando.Cli.Flags;
using Pando.Engine.Changes;
using Pando.Engine.Workspaces;
using Pando.Reporting;

namespace Pando.Cli.Commands;

/// <summary><c>pando status</c>: shows the changed files and the affected projects.</summary>
internal static class StatusCommand
{
    public static CommandDefinition Define() =>
        new("status", "Show what changed, and whom it affects.", Run)
        {
            Flags = [.. SelectionFlags.All, GlobalFlags.Json],
        };

    private static int Run(Session session)
    {
        var impact = session.Impact;
        var selected = session.SelectProjects();
        var affected = selected.FindAll(project => impact.GetStatus(project) != ProjectStatus.Unaffected);

        var absent = session.Workspace.Projects.Where(project => project.IsAbsent);
        var modifiedAbsent = absent.Where(project => impact.GetStatus(project) == ProjectStatus.Modified).ToList();
        foreach (var project in modifiedAbsent)
            session.Notices.Warn($"{project} is modified. {AbsentProjects.DescribeAbsence(project.Name)}");

        var report = new StatusReport(session.Screen, impact);
        if (session.WantsJson)
            report.ShowJson(affected, modifiedAbsent);
        else
            report.Show(affected, session.Workspace.Projects.Count);
        return 0;
    }
}
