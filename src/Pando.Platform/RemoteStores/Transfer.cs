using Pando.Platform.Files;

namespace Pando.Platform.RemoteStores;

/// <summary>One attempt at a request, and how much of its time is accounted for by the bytes that it moved.</summary>
/// <param name="now">The clock that all its moments are on.</param>
/// <param name="cancellation">Ends the attempt.</param>
internal sealed class Transfer(Func<TimeSpan> now, CancellationToken cancellation)
{
    /// <summary>How many look-ups, and how many uploads, go on at once.</summary>
    public const int MostAtOnce = 8;

    /// <summary>Small enough that a slow line shows progress often.</summary>
    public const int PieceSize = 16 << 10;

    /// <summary>At this many bytes a second, a transfer makes up for the time that it spent waiting.</summary>
    private const double SlowLineRate = 32 << 10;

    /// <summary>A transfer is moving while it keeps up its share of a slow line.</summary>
    private const double MovingRate = SlowLineRate / MostAtOnce;

    private static readonly TimeSpan LongestBlindDrain = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan LongestDrain = TimeSpan.FromSeconds(20);

    private readonly Lock _turn = new();
    private TimeSpan _movingTime;
    private TimeSpan? _lastMoved;
    private long _bytesSent;

    public CancellationToken Cancellation => cancellation;

    public TimeSpan Started { get; } = now();

    /// <summary>The moment from which an attempt that is still under way counts as stalled.</summary>
    public TimeSpan StalledFrom
    {
        get
        {
            lock (_turn)
                return Started + _movingTime + DrainTime;
        }
    }

    /// <summary>The moment from which an attempt lost time, once an answer has shown that its bytes arrived.</summary>
    public TimeSpan LateFrom
    {
        get
        {
            lock (_turn)
                return Started + Durations.Max(_movingTime + DrainTime, TimeOnSlowLine(_bytesSent));
        }
    }

    /// <summary>
    /// How long the store may take to read what waits in buffers on the way, which shows no progress here. It looks
    /// just like a store that hangs, so more than a few seconds go only to one that was seen reading for that long.
    /// </summary>
    private TimeSpan DrainTime
    {
        get
        {
            if (_bytesSent == 0)
                return TimeSpan.Zero;

            var blind = Durations.Min(TimeOnSlowLine(_bytesSent), LongestBlindDrain);
            return Durations.Max(blind, Durations.Min(_movingTime, LongestDrain));
        }
    }

    /// <summary>Writes the content piece by piece, and records each piece that the destination has taken.</summary>
    public void Send(Spool content, Stream destination)
    {
        var source = new SpoolStream(content);
        var buffer = new byte[PieceSize];
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            var count = source.Read(buffer);
            if (count == 0)
                return;

            destination.Write(buffer, 0, count);
            RecordSent(count);
        }
    }

    public void RecordSent(int bytes)
    {
        lock (_turn)
        {
            _bytesSent += bytes;
            RecordMoved(bytes);
        }
    }

    public void RecordReceived(int bytes)
    {
        lock (_turn)
            RecordMoved(bytes);
    }

    private static TimeSpan TimeOnSlowLine(long bytes) => TimeSpan.FromSeconds(bytes / SlowLineRate);

    private void RecordMoved(int bytes)
    {
        // The wait for the first byte is no gap, or a store that is slow to answer would pass for one that is moving.
        var moment = now();
        var gap = moment - (_lastMoved ?? moment);
        var excusedGap = Durations.Min(gap, TimeSpan.FromSeconds(bytes / MovingRate));
        var earned = Durations.Max(excusedGap, TimeOnSlowLine(bytes));

        // A fast start earns nothing towards a later stall.
        _movingTime = Durations.Min(_movingTime + earned, moment - Started);
        _lastMoved = moment;
    }
}
