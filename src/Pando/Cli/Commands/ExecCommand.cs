using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Ecosystems.Commands;
using Pando.Engine.Workspaces;
using Pando.Platform;

namespace Pando.Cli.Commands;

internal static class ExecCommand
{
    public static Verb Define() =>
        new(
            new Command(
                "exec",
                "Run the command after -- in each selected project, never cached. One argument goes through the shell."
            ).With([.. SelectionFlags.All, .. RunFlags.All]),
            Run,
            TakesRest: true
        );

    private static int Run(Session session)
    {
        if (session.Rest is [] or [""])
            throw new UsageException("give the command after --, as in: pando exec -- git status --short .");

        var running = new RunDriver(session);
        var action = new CommandAction(
            session.Rest is [var script] ? script : null,
            session.Rest,
            new ProgramResolver(session.Checkout)
        );
        var selected = session.Criteria.Partition.Of(
            session.Filter.ByDefault(session.Filter.Select(session.Criteria), session.Criteria),
            project => project.Name
        );
        return running.Run(
            selected.ConvertAll(project => new ProjectTask(project, new("exec", action))),
            [],
            "no project is selected"
        );
    }
}
