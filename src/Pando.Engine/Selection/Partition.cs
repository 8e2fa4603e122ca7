using System.Text.Json;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Selection;

/// <summary>One of several shares of the work, counted from 1. Every machine deals alike, since nothing but the names and the timings has a say.</summary>
internal sealed record Partition(int Number, int Count)
{
    public static readonly Partition Whole = new(1, 1);

    /// <summary>The milliseconds that each project's tasks took in an earlier run.</summary>
    public IReadOnlyDictionary<string, long>? Timings { get; init; }

    /// <summary>Reads exports. A hit counts as long as the run that it was restored from, and a task that several ran counts once.</summary>
    /// <exception cref="UsageException">One is missing or wrong. Going on without it would deal otherwise than the machines that have it.</exception>
    public static Dictionary<string, long> ReadTimings(IEnumerable<string> files) =>
        files
            .SelectMany(file => SelectionExports.TasksIn(file, "--timings"))
            .Where(task =>
                task.Get("project").Text is not null && task.Get("durationMs").ValueKind == JsonValueKind.Number
            )
            .GroupBy(task => task.Get("project").Text!)
            .ToDictionary(
                project => project.Key,
                project =>
                    project
                        .GroupBy(task => task.Get("task").Text)
                        .Sum(same =>
                            same.Max(task =>
                                Math.Max(
                                    SelectionExports.Time(task.Get("durationMs")),
                                    SelectionExports.Time(task.Get("savedMs"))
                                )
                            )
                        )
            );

    /// <summary>Deals the items out in turn, or with timings the longest first to the lightest share. Keeps this share's, in their order.</summary>
    public List<T> Of<T>(IEnumerable<T> items, Func<T, string> project)
    {
        var all = items.Index().ToList();
        if (Timings is null || Count == 1)
            return [.. all.Where(pair => pair.Index % Count == Number - 1).Select(pair => pair.Item)];

        var usual = (long)
            all.Select(pair => project(pair.Item))
                .Where(Timings.ContainsKey)
                .Select(name => Timings[name])
                .DefaultIfEmpty()
                .Average();
        var shares = new PriorityQueue<int, (long Load, int Number)>(
            Enumerable.Range(1, Math.Min(Count, all.Count)).Select(number => (number, (0L, number)))
        );
        var own = new SortedSet<int>();
        foreach (
            var (index, time) in all.Select(pair =>
                    (pair.Index, Time: 1 + Timings.GetValueOrDefault(project(pair.Item), usual))
                )
                .OrderByDescending(pair => pair.Time)
        )
        {
            shares.TryDequeue(out var lightest, out var share);
            shares.Enqueue(lightest, (share.Load + time, lightest));
            if (lightest == Number)
                own.Add(index);
        }

        return [.. own.Select(index => all[index].Item)];
    }
}
