using System.Collections.Concurrent;

namespace Pando.MSBuild;

/// <summary>Runs work on one thread for each core. The thread pool's stacks are too small for an evaluation.</summary>
internal static class ParallelWork
{
    private const int StackBytes = 16 << 20;

    public static void ForEach<T>(IEnumerable<T> items, Action<T> work)
    {
        var waiting = new ConcurrentQueue<T>(items);
        var threads = new Thread[Math.Min(Environment.ProcessorCount, waiting.Count)];
        for (var i = 0; i < threads.Length; i++)
        {
            threads[i] = new Thread(() => Drain(waiting, work), StackBytes);
            threads[i].Start();
        }

        foreach (var thread in threads)
            thread.Join();
    }

    private static void Drain<T>(ConcurrentQueue<T> waiting, Action<T> work)
    {
        while (waiting.TryDequeue(out var item))
            work(item);
    }
}
