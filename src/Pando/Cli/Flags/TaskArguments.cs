using System.CommandLine;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Platform;

namespace Pando.Cli.Flags;

/// <summary>The tasks that a command line names, in the projects that it selects.</summary>
internal sealed class TaskArguments
{
    public static readonly Argument<string[]> Tasks = new("TASK")
    {
        Description = "A task's name, or project:task.",
        Arity = ArgumentArity.ZeroOrMore,
    };
    public static readonly Option<string[]> Task = Flag.Many("--task -t", "TASK", "Another way to name a task.");

    /// <exception cref="UsageException">It names none, or one that no project has.</exception>
    public TaskArguments(Session session)
    {
        var criteria = session.Criteria;
        List<string> names = [.. session.Flags.GetValue(Tasks) ?? [], .. session.Flags.Listed(Task)];
        if (names.Count == 0)
        {
            var known = session.Workspace.Tasks.AllNames.Order(StringComparer.Ordinal).ToList();
            throw new UsageException(
                $"name a task to run.{(known.Count == 0 ? "" : $" This workspace has: {string.Join(", ", known)}.")}"
            );
        }

        new EarlyRestore(session).ForTasks(names);
        var request = new TaskRequest(session.Workspace, names)
        {
            NamesProjects = criteria is not { All: false, Projects: [], Selectors: [], Paths: [] },
        };
        var selected = session.Filter.Select(criteria);
        Asked = request.In(
            selected,
            session.Filter.ByDefault(selected, criteria).ToHashSet(),
            criteria.Partition,
            task => !criteria.ByStatus || session.Impact.Affects(task)
        );
        WhyEmpty =
            selected.Count == 0
                ? $"no project is {(criteria.ByStatus ? "affected and " : "")}selected"
                : $"no selected project{(criteria.Partition.Count > 1 ? " in this partition" : "")} has {string.Join(" or ", names.Select(name => $"'{name}'"))}";
    }

    public List<ProjectTask> Asked { get; }

    /// <summary>What to say if there are none.</summary>
    public string WhyEmpty { get; }
}
