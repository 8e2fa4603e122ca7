using Pando.Cli.Flags;
using Pando.Ecosystems.Commands;
using Pando.Engine.Workspaces;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Cli.Commands;

/// <summary><c>pando exec</c>: runs one command in each project.</summary>
internal static class ExecCommand
{
    public static CommandDefinition Define() =>
        new(
            "exec",
            "Run the command after -- in each selected project, never cached. One argument goes through the shell.",
            Run
        )
        {
            Flags = [.. SelectionFlags.All, .. RunFlags.All],
            TakesTrailingArguments = true,
        };

    private static int Run(Session session)
    {
        var words = session.TrailingArguments;
        if (words is [] or [""])
            throw new UsageException("give the command after --, as in: pando exec -- git status --short .");

        var driver = RunDriver.CreateAndPrefetch(session);
        var script = words.Count == 1 ? words[0] : null;
        var action = new CommandAction(script, words, new ProgramResolver(session.Checkout));

        var selected = session.Filter.ApplyDefaultSelector(session.Filter.Select(session.Criteria), session.Criteria);
        var projects = session.KeepPartition(selected);
        var tasks = projects.ConvertAll(project => new ProjectTask(project, new TaskDefinition("exec", action)));
        return driver.PlanAndRun(tasks, arguments: [], whyEmpty: "no project is selected");
    }
}
