using Pando.Platform.Files;

namespace Pando.Platform.RemoteStores;

/// <summary>
/// Tracks the progress of one attempt at a request to a remote store, to tell a slow connection from a stalled one.
/// Each piece that is sent or received earns the attempt some time, and only the time that it has not earned counts
/// against the run's <see cref="TimeBudget"/>. So a large download may take minutes, while one that hangs is soon
/// abandoned. A piece earns the time since the previous piece, within two bounds: at least what it would take at
/// <see cref="SlowConnectionRate"/>, and at most what it would take at the lower <see cref="MinHealthyRate"/>.
/// </summary>
/// <param name="now">The clock. Every moment that this class returns is a reading of it.</param>
/// <param name="cancellation">Ends the attempt.</param>
internal sealed class Transfer(Func<TimeSpan> now, CancellationToken cancellation)
{
    /// <summary>How many background downloads, and how many uploads, go on at once.</summary>
    public const int MaxConcurrent = 8;

    /// <summary>The bytes to copy at a time, few enough that a slow connection shows progress often.</summary>
    public const int PieceSize = 16 * 1024;

    /// <summary>The bytes per second of a slow connection that one transfer has to itself.</summary>
    private const double SlowConnectionRate = 32 * 1024;

    /// <summary>
    /// One transfer's share of a slow connection, in bytes per second. A transfer that keeps up this rate earns all the
    /// time that it takes.
    /// </summary>
    private const double MinHealthyRate = SlowConnectionRate / MaxConcurrent;

    /// <summary>The most <see cref="DrainTime"/> that an attempt gets on trust, without having earned it.</summary>
    private static readonly TimeSpan MaxAssumedDrainTime = TimeSpan.FromSeconds(3);

    /// <summary>The most <see cref="DrainTime"/> that an attempt gets, however much time it has earned.</summary>
    private static readonly TimeSpan MaxDrainTime = TimeSpan.FromSeconds(20);

    private readonly Lock _lock = new();
    private TimeSpan _earnedTime;
    private TimeSpan? _lastMovedAt;
    private long _bytesSent;

    public CancellationToken Cancellation => cancellation;

    public TimeSpan Started { get; } = now();

    /// <summary>The moment from which an attempt that is still under way counts as stalled.</summary>
    public TimeSpan StalledFrom
    {
        get
        {
            lock (_lock)
                return Started + _earnedTime + DrainTime;
        }
    }

    /// <summary>
    /// The moment after which a finished attempt took longer than its bytes explain. Unlike <see cref="StalledFrom"/>,
    /// it allows for sending every byte on a slow connection, since they are now known to have arrived.
    /// </summary>
    public TimeSpan LateFrom
    {
        get
        {
            lock (_lock)
                return Started + Durations.Max(_earnedTime + DrainTime, GetTimeOnSlowConnection(_bytesSent));
        }
    }

    /// <summary>
    /// How long the store may take to read the bytes that were sent but still sit in network buffers. No progress shows
    /// during that time, just as if the store hung. So an attempt gets more than a few seconds only if the store was
    /// seen reading for that long.
    /// </summary>
    private TimeSpan DrainTime
    {
        get
        {
            if (_bytesSent == 0)
                return TimeSpan.Zero;

            var assumedTime = Durations.Min(GetTimeOnSlowConnection(_bytesSent), MaxAssumedDrainTime);
            var observedTime = Durations.Min(_earnedTime, MaxDrainTime);
            return Durations.Max(assumedTime, observedTime);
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
        lock (_lock)
        {
            _bytesSent += bytes;
            RecordMoved(bytes);
        }
    }

    public void RecordReceived(int bytes)
    {
        lock (_lock)
            RecordMoved(bytes);
    }

    private static TimeSpan GetTimeOnSlowConnection(long bytes) => TimeSpan.FromSeconds(bytes / SlowConnectionRate);

    private void RecordMoved(int bytes)
    {
        // The wait for the first piece is no gap, or a store that is slow to respond would seem to be moving.
        var moment = now();
        var gap = moment - (_lastMovedAt ?? moment);
        var allowedGap = Durations.Min(gap, TimeSpan.FromSeconds(bytes / MinHealthyRate));
        var earned = Durations.Max(allowedGap, GetTimeOnSlowConnection(bytes));

        // An attempt cannot earn more time than it has taken, so a fast start does not make up for a later stall.
        _earnedTime = Durations.Min(_earnedTime + earned, moment - Started);
        _lastMovedAt = moment;
    }
}
