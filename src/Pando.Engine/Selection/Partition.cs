using System.Text.Json;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Selection;

/// <summary>
/// One machine's part of the projects, as in <c>--partitions 4 --partition 2</c>. The split depends only on the order
/// of the projects and on the timings, so every machine computes the same one.
/// </summary>
/// <param name="Number">Which partition this is, counted from 1.</param>
/// <param name="Count">How many partitions there are.</param>
internal sealed record Partition(int Number, int Count)
{
    public static readonly Partition Whole = new(1, 1);

    /// <summary>The milliseconds that each project's tasks took in an earlier run, by the project's name.</summary>
    public IReadOnlyDictionary<string, long>? Timings { get; init; }

    /// <summary>Reads the timings from files that <c>--export</c> wrote.</summary>
    /// <exception cref="UsageException">
    /// A file is missing or wrong. Without it, this machine would split the work differently from those that have it.
    /// </exception>
    public static Dictionary<string, long> ReadTimings(IEnumerable<string> files) =>
        files
            .SelectMany(file => RunExportReader.ReadTasks(file, "--timings"))
            .Where(IsTimedProjectTask)
            .GroupBy(task => task.Get("project").Text!)
            .ToDictionary(tasksOfProject => tasksOfProject.Key, SumDurations);

    /// <summary>
    /// Picks this partition's items, and keeps their order. Without timings, the items go to the partitions in turn.
    /// </summary>
    public List<T> Pick<T>(IEnumerable<T> items, Func<T, string> getProjectName)
    {
        var allItems = items.ToList();
        if (Timings is null || Count == 1)
            return [.. allItems.Where((_, index) => index % Count == Number - 1)];

        var durations = EstimateDurations(allItems.ConvertAll(item => getProjectName(item)), Timings);
        return [.. PickByDuration(durations).Select(index => allItems[index])];
    }

    private static bool IsTimedProjectTask(JsonElement task) =>
        task.Get("project").Text is not null && task.Get("durationMs").ValueKind == JsonValueKind.Number;

    /// <summary>A task that is in several exports counts once, with its longest time.</summary>
    private static long SumDurations(IEnumerable<JsonElement> tasksOfProject) =>
        tasksOfProject.GroupBy(task => task.Get("task").Text).Sum(runsOfTask => runsOfTask.Max(GetDuration));

    /// <summary>A cache hit counts as long as the run that it was restored from.</summary>
    private static long GetDuration(JsonElement task) =>
        Math.Max(
            RunExportReader.ReadMilliseconds(task.Get("durationMs")),
            RunExportReader.ReadMilliseconds(task.Get("savedMs"))
        );

    /// <summary>A project with no timing is taken to last as long as the average of the others.</summary>
    private static List<long> EstimateDurations(List<string> projectNames, IReadOnlyDictionary<string, long> timings)
    {
        var knownDurations = projectNames.Where(timings.ContainsKey).Select(name => timings[name]);
        var average = (long)knownDurations.DefaultIfEmpty().Average();

        // The extra millisecond spreads out the projects that took no time at all.
        return projectNames.ConvertAll(name => 1 + timings.GetValueOrDefault(name, average));
    }

    /// <summary>
    /// Gives each item, the longest first, to the partition with the least work so far. Returns the indexes of the
    /// items that go to this one.
    /// </summary>
    private SortedSet<int> PickByDuration(List<long> durations)
    {
        // Between equal loads, the lower number wins.
        var partitions = new PriorityQueue<int, (long Load, int Number)>();
        for (var number = 1; number <= Math.Min(Count, durations.Count); number++)
            partitions.Enqueue(number, (0, number));

        var ownIndexes = new SortedSet<int>();
        foreach (var (index, duration) in durations.Index().OrderByDescending(pair => pair.Item))
        {
            partitions.TryDequeue(out var lightest, out var priority);
            partitions.Enqueue(lightest, (priority.Load + duration, lightest));
            if (lightest == Number)
                ownIndexes.Add(index);
        }

        return ownIndexes;
    }
}
