using System.Collections.Concurrent;

namespace Pando.MSBuild;

internal static class EveryCore
{
    /// <summary>Works through projects on threads whose stacks are deep enough for an evaluation.</summary>
    public static void Each<T>(IEnumerable<T> projects, Action<T> work)
    {
        var waiting = new ConcurrentQueue<T>(projects);
        var threads = Enumerable
            .Range(0, Math.Min(Environment.ProcessorCount, waiting.Count))
            .Select(_ => new Thread(
                () =>
                {
                    while (waiting.TryDequeue(out var project))
                        work(project);
                },
                maxStackSize: 16 << 20
            ))
            .ToList();
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());
    }
}
