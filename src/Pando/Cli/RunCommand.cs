using System.CommandLine;
using Pando.Planning;
using Pando.Platform;

namespace Pando.Cli;

internal static class RunCommand
{
    private static readonly Argument<string[]> Tasks = new("TASK") { Description = "A task's name, or project:task.", Arity = ArgumentArity.ZeroOrMore };
    private static readonly Option<string[]> Task = Flag.Many("--task -t", "TASK", "Another way to name a task.");

    public static Verb Define() => new(
        new Command("run", "Run tasks in the selected projects, after what they depend on. Arguments after -- go to the named tasks.") { Tasks }
            .With([Task, .. SelectionFlags.All, .. RunFlags.All]),
        Run,
        TakesRest: true);

    private static int Run(Session session)
    {
        var running = new TaskRunning(session);
        List<string> names = [.. session.Flags.GetValue(Tasks) ?? [], .. session.Flags.Listed(Task)];
        if (names.Count == 0)
        {
            var known = session.Workspace.Tasks.AllNames.Order(StringComparer.Ordinal).ToList();
            throw new UsageException($"name a task to run.{(known.Count == 0 ? "" : $" This workspace has: {string.Join(", ", known)}.")}");
        }

        var request = new TaskRequest(session.Workspace, names);
        var selected = session.Selector.Select(session.Criteria);
        var asked = request.In(selected, session.Selector.ByDefault(selected, session.Criteria).ToHashSet(), session.Criteria.Partition, task => !session.Criteria.ByStatus || session.Impact.Affects(task));
        return running.Run(asked, session.Rest, selected.Count == 0
            ? $"no project is {(session.Criteria.ByStatus ? "affected and " : "")}selected"
            : $"no selected project{(session.Criteria.Partition.Count > 1 ? " in this partition" : "")} has {string.Join(" or ", names.Select(name => $"'{name}'"))}");
    }
}
