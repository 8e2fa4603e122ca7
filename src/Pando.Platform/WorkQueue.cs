using System.Runtime.ExceptionServices;

namespace Pando.Platform;

/// <summary>
/// Runs work in the background, starting it in the order given. Threads start as they are needed, and end when the
/// queue is empty.
/// </summary>
internal sealed class WorkQueue(int maxThreads)
{
    private readonly Queue<Action> _queue = new();
    private ExceptionDispatchInfo? _firstFailure;
    private int _threadCount;

    public void Add(Action work)
    {
        lock (_queue)
        {
            _queue.Enqueue(work);
            if (_threadCount == maxThreads)
                return;
            _threadCount++;
        }

        Threads.Start(RunUntilEmpty);
    }

    /// <summary>
    /// Waits for all the work, and returns whether it finished in time. Throws the first exception that any of it
    /// threw.
    /// </summary>
    public bool Wait(TimeSpan limit)
    {
        lock (_queue)
        {
            var isDone = _threadCount == 0 || Monitor.Wait(_queue, limit);
            _firstFailure?.Throw();
            return isDone;
        }
    }

    private void RunUntilEmpty()
    {
        while (TakeWorkOrRetire() is { } work)
        {
            if (Threads.CaptureException(work) is { } failure)
                _firstFailure ??= failure;
        }
    }

    /// <summary>
    /// Returns the next work. If there is none, it takes the calling thread off the count of threads and returns null,
    /// and that thread must then end.
    /// </summary>
    private Action? TakeWorkOrRetire()
    {
        lock (_queue)
        {
            if (_queue.TryDequeue(out var work))
                return work;

            _threadCount--;
            if (_threadCount == 0)
                Monitor.PulseAll(_queue);
            return null;
        }
    }
}
