using System.Collections.Concurrent;
using System.Diagnostics;

namespace Pando.Platform;

/// <summary>When each phase of a command began and ended, and on which thread.</summary>
internal sealed class Timeline
{
    private readonly long _origin = Stopwatch.GetTimestamp();
    private readonly ConcurrentQueue<TimeSlice> _slices = new();

    public TimeSpan Now => Stopwatch.GetElapsedTime(_origin);

    public IEnumerable<TimeSlice> Slices => _slices;

    public Measurement Measure(string name, string category = "pando") => new(this, name, category, Now);

    public T Measure<T>(string name, Func<T> work)
    {
        using (Measure(name))
            return work();
    }

    internal readonly struct Measurement(Timeline timeline, string name, string category, TimeSpan start) : IDisposable
    {
        public void Dispose() =>
            timeline._slices.Enqueue(
                new(name, category, Environment.CurrentManagedThreadId, start, timeline.Now - start)
            );
    }
}

internal sealed record TimeSlice(string Name, string Category, int Thread, TimeSpan Start, TimeSpan Duration);
