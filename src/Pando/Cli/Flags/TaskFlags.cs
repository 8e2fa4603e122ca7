using System.CommandLine;

namespace Pando.Cli.Flags;

/// <summary>The two ways to name tasks on a command line.</summary>
internal static class TaskFlags
{
    public static readonly Argument<string[]> Tasks = new("TASK")
    {
        Description = "A task's name, or project:task.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    public static readonly Option<string[]> Task = Flag.CreateRepeatable(
        "--task -t",
        "TASK",
        "Another way to name a task."
    );

    public static List<string> GetNames(ParseResult parsed) =>
        [.. parsed.GetValue(Tasks) ?? [], .. parsed.GetList(Task)];
}
