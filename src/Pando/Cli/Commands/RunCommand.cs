using System.CommandLine;
using Pando.Cli.Flags;

namespace Pando.Cli.Commands;

internal static class RunCommand
{
    public static Verb Define() =>
        new(
            new Command(
                "run",
                "Run tasks in the selected projects, after what they depend on. Arguments after -- go to the named tasks."
            )
            {
                TaskArguments.Tasks,
            }.With([TaskArguments.Task, .. SelectionFlags.All, .. RunFlags.All]),
            Run,
            TakesRest: true
        );

    private static int Run(Session session)
    {
        var (running, tasks) = (new RunDriver(session), new TaskArguments(session));
        return running.Run(tasks.Asked, session.Rest, tasks.WhyEmpty);
    }
}
