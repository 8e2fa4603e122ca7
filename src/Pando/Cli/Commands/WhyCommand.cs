using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Engine.Caching;
using Pando.Engine.Planning;
using Pando.Platform;
using Pando.Reporting;

namespace Pando.Cli.Commands;

internal static class WhyCommand
{
    private static readonly Argument<string> Subject = new("PROJECT[:TASK]")
    {
        Description = "A project, or one of its tasks.",
    };

    public static Verb Define() =>
        new(
            new Command(
                "why",
                "Show the chain from a changed file to a project, or what differs from a task's last stored run."
            )
            {
                Subject,
            }.With([.. SelectionFlags.Range, .. RunFlags.Keyed, GlobalFlags.Json]),
            Run,
            TakesRest: true
        );

    private static int Run(Session session)
    {
        var (subject, workspace) = (session.Flags.GetRequiredValue(Subject), session.Workspace);
        var report = new WhyReport(session.Screen, session.WantsJson);
        if (workspace.Named(subject).Count > 0 || !subject.Contains(':'))
        {
            report.Show(workspace.One(subject), session.Impact);
            return 0;
        }

        var task = workspace.Tasks.Qualified(subject, message => new(message))
            ?? throw new UsageException($"name the project too, as in PROJECT:{subject}.");
        var plan = new Planner(workspace, new() { Arguments = session.Rest }).Plan([task]);
        using var cache = new RunCache(workspace, plan, new());
        report.Show(
            task.Id,
            plan.ToDictionary(planned => planned.Id.Text, planned => CacheExplanation.Predict(cache, planned).Why)
        );
        return 0;
    }
}
