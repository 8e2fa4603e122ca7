using System.Collections.Concurrent;
using System.Diagnostics;

namespace Pando.Platform;

/// <summary>Records when each phase of a command began and ended, and on which thread.</summary>
internal sealed class Timeline
{
    private readonly long _startTimestamp = Stopwatch.GetTimestamp();
    private readonly ConcurrentQueue<TimeSlice> _slices = new();

    /// <summary>The time since the timeline was created.</summary>
    public TimeSpan Now => Stopwatch.GetElapsedTime(_startTimestamp);

    public IEnumerable<TimeSlice> Slices => _slices;

    /// <summary>
    /// Begins a phase, which ends when the result is disposed. The category groups phases of one kind, such as "task"
    /// or "remote".
    /// </summary>
    public Measurement Measure(string name, string category = "pando") => new(this, name, category, Now);

    public T Measure<T>(string name, Func<T> work)
    {
        using (Measure(name))
            return work();
    }

    /// <summary>A phase that is under way.</summary>
    internal readonly struct Measurement(Timeline timeline, string name, string category, TimeSpan start) : IDisposable
    {
        public void Dispose()
        {
            var duration = timeline.Now - start;
            var slice = new TimeSlice(name, category, Environment.CurrentManagedThreadId, start, duration);
            timeline._slices.Enqueue(slice);
        }
    }
}
