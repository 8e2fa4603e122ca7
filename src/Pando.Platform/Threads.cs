using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;

namespace Pando.Platform;

/// <summary>Plain threads. pando's work blocks on files and processes, which a thread pool is slow to notice.</summary>
internal static class Threads
{
    public static Thread Start(Action work)
    {
        var thread = new Thread(() => work()) { IsBackground = true };
        thread.Start();
        return thread;
    }

    /// <summary>Starts the work now. Asking for the value waits for it, and throws what the work threw.</summary>
    public static Lazy<T> Ahead<
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T
    >(Func<T> work)
    {
        var result = new Lazy<T>(work);
        Start(() => Attempt(() => _ = result.Value));
        return result;
    }

    /// <summary>Maps the items on every core, keeping their order.</summary>
    public static TResult[] Map<TItem, TResult>(
        IReadOnlyList<TItem> items,
        Func<TItem, TResult> map,
        int itemsPerThread = 32,
        int? mostThreads = null
    )
    {
        var results = new TResult[items.Count];
        var next = -1;
        ExceptionDispatchInfo? failure = null;
        void Work()
        {
            for (int i; failure is null && (i = Interlocked.Increment(ref next)) < items.Count; )
            {
                if (Attempt(() => results[i] = map(items[i])) is { } error)
                    failure = error;
            }
        }

        var extra = Math.Clamp(items.Count / itemsPerThread, 1, mostThreads ?? Environment.ProcessorCount) - 1;
        var threads = Enumerable.Range(0, extra).Select(_ => Start(Work)).ToList();
        Work();
        threads.ForEach(thread => thread.Join());
        failure?.Throw();
        return results;
    }

    /// <summary>Catches what the work throws, to be thrown again on the thread that waits for it.</summary>
    public static ExceptionDispatchInfo? Attempt(Action work)
    {
        try
        {
            work();
            return null;
        }
        catch (Exception error)
        {
            return ExceptionDispatchInfo.Capture(error);
        }
    }
}
