namespace Pando.Platform.RemoteStores;

/// <summary>
/// The total time that a slow or failing store may cost a run. Time that several requests lose at once counts once.
/// </summary>
/// <param name="now">The clock. Each <c>since</c> parameter is an earlier reading of it.</param>
internal sealed class TimeBudget(Func<TimeSpan> now)
{
    private static readonly TimeSpan Total = TimeSpan.FromSeconds(4.5);

    private readonly Lock _lock = new();
    private TimeSpan _lost;

    /// <summary>The moment of the last charge. No time before it is charged again.</summary>
    private TimeSpan _chargedUntil;

    /// <summary>
    /// What would be left if the time from the given moment until now were charged too. It charges nothing.
    /// </summary>
    public TimeSpan GetRemainingAfterCharging(TimeSpan since)
    {
        lock (_lock)
            return Total - _lost - GetUnchargedTime(since);
    }

    /// <summary>Counts the time from the given moment until now as lost.</summary>
    public void Charge(TimeSpan since)
    {
        lock (_lock)
        {
            var lost = GetUnchargedTime(since);
            if (lost == TimeSpan.Zero)
                return;

            _lost += lost;
            _chargedUntil = now();
        }
    }

    private TimeSpan GetUnchargedTime(TimeSpan since) =>
        Durations.Max(TimeSpan.Zero, now() - Durations.Max(since, _chargedUntil));
}
