using System.Runtime.ExceptionServices;

namespace Pando.Platform;

/// <summary>Work that goes on beside the caller's, in the order given, on a few threads that start as they are needed.</summary>
internal sealed class WorkQueue(int mostThreads)
{
    private readonly Queue<Action> _waiting = new();
    private ExceptionDispatchInfo? _crash;
    private int _threads;

    public void Add(Action work)
    {
        lock (_waiting)
        {
            _waiting.Enqueue(work);
            if (_threads == mostThreads)
                return;
            _threads++;
        }

        Threads.Start(Work);
    }

    /// <summary>Returns whether all is done, and throws what any of it threw.</summary>
    public bool Wait(TimeSpan limit)
    {
        lock (_waiting)
        {
            var isDone = _threads == 0 || Monitor.Wait(_waiting, limit);
            _crash?.Throw();
            return isDone;
        }
    }

    private void Work()
    {
        while (Next() is { } work)
        {
            if (Threads.Attempt(work) is { } crash)
                _crash ??= crash;
        }
    }

    private Action? Next()
    {
        lock (_waiting)
        {
            if (!_waiting.TryDequeue(out var work) && --_threads == 0)
                Monitor.PulseAll(_waiting);
            return work;
        }
    }
}
