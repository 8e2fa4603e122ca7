using System.Text.Json.Nodes;

namespace Pando.Bench;

/// <summary>What a run of pando must do for a row to measure what its name says.</summary>
/// <param name="Count">How many tasks it has.</param>
/// <param name="Cache">The <c>cache</c> field of each task in the export.</param>
/// <param name="AreObserved">The <c>observed</c> field of each.</param>
internal sealed record ExpectedTasks(int Count, string Cache, bool AreObserved)
{
    public static ExpectedTasks Misses(int count, bool areObserved) => new(count, "miss", areObserved);

    public static ExpectedTasks ObservedHits(int count) => new(count, "local", AreObserved: true);

    /// <summary>Runs the tool untimed, since writing an export is no part of the work that is compared.</summary>
    public void Check(Row row, Tool tool)
    {
        Check(row, tool, row.Before(tool, row.Rounds));

        // A miss that is not stored does less work than one that is.
        if (Cache == "miss")
            (this with { Cache = "local" }).Check(row, tool, before: null);
    }

    private void Check(Row row, Tool tool, string? before)
    {
        var export = Path.GetTempFileName();
        (tool with { Argv = [.. tool.Argv, "--export", export] }).Run(before);
        var tasks = JsonNode.Parse(File.ReadAllText(export))!["tasks"]!.AsArray();
        var matches = tasks.Count(task => (string?)task!["cache"] == Cache && (bool?)task["observed"] == AreObserved);
        if (tasks.Count != Count || matches != Count)
        {
            throw new InvalidOperationException(
                $"{row.Name}: {tool.Name} should have {Count} tasks with cache '{Cache}' and observed "
                    + $"'{AreObserved}', but {matches} of its {tasks.Count} are so. See {export}"
            );
        }

        File.Delete(export);
    }
}
