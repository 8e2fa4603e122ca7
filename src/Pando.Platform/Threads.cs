using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;

namespace Pando.Platform;

/// <summary>
/// Runs work on plain threads. pando's work blocks on files and processes, and a thread pool is slow to add threads
/// for blocked work.
/// </summary>
internal static class Threads
{
    /// <summary>Starts a background thread, which does not keep the process alive.</summary>
    public static Thread Start(Action work)
    {
        var thread = new Thread(() => work()) { IsBackground = true };
        thread.Start();
        return thread;
    }

    /// <summary>Starts the work now. Reading the value waits for it, and throws what the work threw.</summary>
    /// <remarks>
    /// <see cref="Lazy{T}"/> has this attribute on its own type parameter, and the trimming analyzer requires a generic
    /// caller to repeat it. No constructor is called here.
    /// </remarks>
    public static Lazy<T> RunInBackground<
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T
    >(Func<T> work)
    {
        // Lazy keeps an exception and throws it again for each reader, so the thread can drop it.
        var result = new Lazy<T>(work);
        Start(() => CaptureException(() => _ = result.Value));
        return result;
    }

    /// <summary>Maps the items in parallel, keeping their order. An exception stops it, and is thrown here.</summary>
    /// <param name="items">The items to map.</param>
    /// <param name="map">Called once for each item, on any thread.</param>
    /// <param name="itemsPerThread">How many items make it worth using a thread.</param>
    /// <param name="maxThreads">The limit on threads, counting the caller's. By default, the number of cores.</param>
    public static TResult[] MapInParallel<TItem, TResult>(
        IReadOnlyList<TItem> items,
        Func<TItem, TResult> map,
        int itemsPerThread = 32,
        int? maxThreads = null
    )
    {
        var results = new TResult[items.Count];
        var lastClaimedIndex = -1;
        ExceptionDispatchInfo? failure = null;

        void MapRemainingItems()
        {
            while (failure is null)
            {
                var index = Interlocked.Increment(ref lastClaimedIndex);
                if (index >= items.Count)
                    return;

                try
                {
                    results[index] = map(items[index]);
                }
                catch (Exception error)
                {
                    failure = ExceptionDispatchInfo.Capture(error);
                }
            }
        }

        var threadCount = Math.Clamp(items.Count / itemsPerThread, 1, maxThreads ?? Environment.ProcessorCount);
        var otherThreads = new Thread[threadCount - 1];
        for (var i = 0; i < otherThreads.Length; i++)
            otherThreads[i] = Start(MapRemainingItems);

        MapRemainingItems();
        foreach (var thread in otherThreads)
            thread.Join();

        failure?.Throw();
        return results;
    }

    /// <summary>Runs the work. Returns what it threw, which another thread can throw again, or null.</summary>
    public static ExceptionDispatchInfo? CaptureException(Action work)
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
