using Pando.Platform;
using Pando.Reporting;

namespace Pando.Cli.Commands;

/// <summary><c>pando</c> with no command: a short view of the workspace, and what to try next.</summary>
internal static class OverviewCommand
{
    public static CommandDefinition Define() =>
        new("pando", "Runs what a change affects in a monorepo: in parallel, and from a cache.", Run);

    private static int Run(Session session)
    {
        var workspace = session.Workspace;

        // The user did not ask about changes, so warnings about finding them would only distract.
        if (session.Notices.Level == LogLevel.Warn)
            session.Notices.Level = LogLevel.Error;

        var impact = session.TryGetImpact();
        session.Screen.WriteLines(Overview.Format(workspace, impact, session.Screen.Colours));
        return 0;
    }
}
