using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Reporting;

namespace Pando.Cli.Commands;

internal static class ListCommand
{
    public static Verb Define() =>
        new(
            new Command("list", "List the projects.").With([
                .. SelectionFlags.All,
                SelectionFlags.ShowStatus,
                GlobalFlags.Json,
            ]),
            Run
        );

    /// <summary>Why a selection is empty.</summary>
    public static string Empty(Session session) =>
        session.Workspace.Projects.Count == 0
            ? $"There are no projects in {session.Checkout.Root.Folder}."
            : "No project is selected.";

    private static int Run(Session session)
    {
        var projects = session.Select();
        var report = new ProjectReport(session.Screen);
        if (projects.Count == 0)
            session.SayEmpty(Empty(session));
        if (session.WantsJson)
            report.ListAsJson(projects, session.ShownImpact);
        else if (projects.Count > 0)
            report.List(projects, session.ShownImpact);
        return 0;
    }
}
