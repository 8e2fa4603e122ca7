using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Engine.Changes;
using Pando.Engine.Workspaces;
using Pando.Reporting;

namespace Pando.Cli.Commands;

internal static class StatusCommand
{
    public static Verb Define() =>
        new(
            new Command("status", "Show what changed, and whom it affects.").With([
                .. SelectionFlags.All,
                GlobalFlags.Json,
            ]),
            Run
        );

    private static int Run(Session session)
    {
        var impact = session.Impact;
        var affected = session.Select().FindAll(project => impact.StatusOf(project) != ProjectStatus.Unaffected);
        var absent = session
            .Workspace.Projects.Where(project => project.IsAbsent && impact.StatusOf(project) == ProjectStatus.Modified)
            .ToList();
        absent.ForEach(project =>
            session.Notices.Warn($"{project} is modified. {AbsentProjects.Advice(project.Name)}")
        );
        if (session.WantsJson)
            new ProjectReport(session.Screen).StatusAsJson(affected, impact, absent);
        else
            new ProjectReport(session.Screen).Status(affected, impact, session.Workspace.Projects.Count);
        return 0;
    }
}
