using System.CommandLine;
using System.Text.Json;
using Pando.Cli.Flags;
using Pando.Platform;

namespace Pando.Cli.Commands;

/// <summary>
/// <c>pando matrix</c>: prints a CI job matrix with one job for each partition, which is one machine's share of the
/// projects. For example: <c>{"include":[{"partition":1,"partitions":1}]}</c>.
/// </summary>
internal static class MatrixCommand
{
    private const int DefaultMax = 4;

    private static readonly Option<string?> Max = Flag.CreateSingle(
        "--max",
        "N",
        $"The most partitions to ask for. Default: {DefaultMax}."
    );

    public static CommandDefinition Define() =>
        new(
            "matrix",
            "Size a CI job matrix: print one partition for each machine that the tasks can keep busy, "
                + "as JSON on one line.",
            Run
        )
        {
            Arguments = [TaskFlags.Tasks],
            Flags = [TaskFlags.Task, Max, .. SelectionFlags.All, .. RunFlags.KeyFlags, GlobalFlags.Json],
        };

    private static int Run(Session session)
    {
        session.MustAgreeAcrossMachines = true;
        var max = session.Flags.GetNumber(Max, minimum: 1) ?? DefaultMax;
        var tasks = RequestedTasks.Find(session).Tasks.Where(task => !task.Definition.IsHidden);
        var projects = tasks.Select(task => task.Project).Distinct().ToList();

        // The workspace's own tasks need no partition of their own: they go to the first.
        var projectCount = projects.Count(project => !project.IsWorkspace);
        var partitions = projects.Count == 0 ? 0 : Math.Clamp(projectCount, 1, max);

        var line = JsonWriting.ToBytes(json => WriteMatrix(json, partitions));
        session.Screen.Write([.. line, (byte)'\n']);
        return 0;
    }

    private static void WriteMatrix(Utf8JsonWriter json, int partitions)
    {
        json.WriteStartObject();
        json.WriteObjects("include", Enumerable.Range(1, partitions), number =>
        {
            json.WriteNumber("partition", number);
            json.WriteNumber("partitions", partitions);
        });
        json.WriteEndObject();
    }
}
