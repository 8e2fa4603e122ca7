using Pando.Cli.Flags;

namespace Pando.Cli.Commands;

/// <summary><c>pando run</c>: runs tasks.</summary>
internal static class RunCommand
{
    public static CommandDefinition Define() =>
        new(
            "run",
            "Run tasks in the selected projects, after what they depend on. Arguments after -- go to the named tasks.",
            Run
        )
        {
            Arguments = [TaskFlags.Tasks],
            Flags = [TaskFlags.Task, .. SelectionFlags.All, .. RunFlags.All],
            TakesTrailingArguments = true,
        };

    private static int Run(Session session)
    {
        var driver = RunDriver.CreateAndPrefetch(session);
        var requested = RequestedTasks.Find(session);
        return driver.PlanAndRun(requested.Tasks, session.TrailingArguments, requested.WhyEmpty);
    }
}
