using Pando.Engine.Selection;
using Pando.Platform;

namespace Pando.Engine.Tests.Selection;

public sealed class PartitionTests : IDisposable
{
    private static readonly string[] Projects = ["a", "b", "c", "d"];

    private readonly string _export = Path.GetTempFileName();

    public void Dispose() => File.Delete(_export);

    [Fact]
    public void Without_timings_the_partitions_take_turns() => Assert.Equal(["ad", "b", "c"], Split(3, timings: null));

    [Fact]
    public void With_timings_each_project_goes_to_the_partition_with_the_least_work()
    {
        var timings = new Dictionary<string, long>
        {
            ["a"] = 10,
            ["b"] = 20,
            ["c"] = 100,
            ["d"] = 30,
        };

        Assert.Equal(["c", "abd"], Split(2, timings));
    }

    [Fact]
    public void A_project_without_a_timing_counts_as_the_average()
    {
        var timings = new Dictionary<string, long> { ["a"] = 90, ["b"] = 10 };

        Assert.Equal(["ab", "cd"], Split(2, timings));
    }

    [Fact]
    public void Spare_partitions_are_empty() => Assert.Equal(["a", "b", "c", "d", ""], Split(5, timings: []));

    [Fact]
    public void A_task_counts_once_and_a_cache_hit_counts_as_the_time_that_it_saved()
    {
        const string Json = """
            { "tasks": [
              { "project": "a", "task": "build", "durationMs": 1, "savedMs": 500 },
              { "project": "a", "task": "test", "durationMs": 20 },
              { "project": "b", "task": "test", "durationMs": null },
              { "project": null, "task": "lint", "durationMs": 70 }
            ] }
            """;
        File.WriteAllText(_export, "\uFEFF" + Json.ReplaceLineEndings("\r\n"));

        Assert.Equal(new Dictionary<string, long> { ["a"] = 520 }, Partition.ReadTimings([_export, _export]));
    }

    [Theory]
    [InlineData("{\n  oops", ":2")]
    [InlineData("{}", "")]
    public void A_file_that_is_no_export_is_an_error(string content, string line)
    {
        File.WriteAllText(_export, content);

        var error = Assert.Throws<UsageException>(() => Partition.ReadTimings([_export]));

        Assert.Equal($"{_export}{line}: this is not what --export writes, which --timings takes.", error.Message);
    }

    [Fact]
    public void A_missing_export_is_an_error()
    {
        File.Delete(_export);

        var error = Assert.Throws<UsageException>(() => Partition.ReadTimings([_export]));

        Assert.Equal($"--timings names {_export}, which does not exist. Write it with --export.", error.Message);
    }

    /// <summary>Gives the projects of each partition, joined into one word.</summary>
    private static string[] Split(int count, Dictionary<string, long>? timings)
    {
        var partitions = Enumerable
            .Range(1, count)
            .Select(number => new Partition(number, count) { Timings = timings });
        return [.. partitions.Select(partition => string.Concat(partition.Pick(Projects, name => name)))];
    }
}
