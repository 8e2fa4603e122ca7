using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Engine.Caching;
using Pando.Engine.Planning;
using Pando.Platform;
using Pando.Reporting;

namespace Pando.Cli.Commands;

/// <summary><c>pando why</c>: explains why a project is affected, or why a task would miss the cache.</summary>
internal static class WhyCommand
{
    private static readonly Argument<string> Subject = new("PROJECT[:TASK]")
    {
        Description = "A project, or one of its tasks.",
    };

    public static CommandDefinition Define() =>
        new(
            "why",
            "Show the chain from a changed file to a project, or what differs from a task's last stored run.",
            Run
        )
        {
            Arguments = [Subject],
            Flags = [.. SelectionFlags.Range, .. RunFlags.KeyFlags, GlobalFlags.Json],
            TakesTrailingArguments = true,
        };

    private static int Run(Session session)
    {
        var subject = session.Flags.GetRequiredValue(Subject);
        var workspace = session.Workspace;
        var report = new WhyReport(session.Screen, session.WantsJson);

        // A project's own name may hold a colon.
        var isProject = workspace.FindByNameOrPath(subject).Count > 0 || !subject.Contains(':');
        if (isProject)
        {
            report.ShowProject(workspace.GetProject(subject), session.Impact);
            return 0;
        }

        var task = workspace.Tasks.ResolveId(subject, message => new UsageException(message));
        if (task is null)
            throw new UsageException($"name the project too, as in PROJECT:{subject}.");

        // A task's cache key depends on its dependencies, so the whole plan is predicted, in order.
        var plan = new Planner(workspace, new PlanOptions { Arguments = session.TrailingArguments }).Plan([task]);
        using var cache = RunCache.Open(workspace, plan, new CacheOptions());
        var explanations = plan.ToDictionary(
            planned => planned.Id.Text,
            planned => CacheExplanation.Predict(cache, planned).Explanation
        );
        report.ShowTask(task.Id, explanations);
        return 0;
    }
}
