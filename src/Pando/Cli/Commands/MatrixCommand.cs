using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Platform;

namespace Pando.Cli.Commands;

internal static class MatrixCommand
{
    private const int UsualMost = 4;

    private static readonly Option<string?> Max = Flag.One(
        "--max",
        "N",
        $"The most partitions to ask for. Default: {UsualMost}."
    );

    public static Verb Define() =>
        new(
            new Command(
                "matrix",
                "Size a CI job matrix: print one partition for each machine that the tasks can keep busy, as JSON on one line."
            )
            {
                TaskArguments.Tasks,
            }.With([TaskArguments.Task, Max, .. SelectionFlags.All, .. RunFlags.Keyed, GlobalFlags.Json]),
            Run
        );

    private static int Run(Session session)
    {
        var most = session.Flags.Number(Max, least: 1) ?? UsualMost;
        var owners = new TaskArguments(session)
            .Asked.Where(task => !task.Definition.IsHidden)
            .Select(task => task.Project)
            .Distinct()
            .ToList();

        // The workspace's own tasks go to the first partition.
        var count = owners.Count == 0 ? 0 : Math.Clamp(owners.Count(owner => !owner.IsWorkspace), 1, most);
        session.Screen.Write([
            .. JsonWriting.ToBytes(json =>
            {
                json.WriteStartObject();
                json.WriteObjects("include", Enumerable.Range(1, count), number =>
                {
                    json.WriteNumber("partition", number);
                    json.WriteNumber("partitions", count);
                });
                json.WriteEndObject();
            }),
            (byte)'\n',
        ]);
        return 0;
    }
}
