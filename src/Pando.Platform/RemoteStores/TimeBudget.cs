namespace Pando.Platform.RemoteStores;

/// <summary>The time that a failing store may cost a run. Time that requests lose together counts once.</summary>
/// <param name="now">The clock that all its moments are on.</param>
internal sealed class TimeBudget(Func<TimeSpan> now)
{
    private static readonly TimeSpan Total = TimeSpan.FromSeconds(4.5);

    private readonly Lock _turn = new();
    private TimeSpan _lost;
    private TimeSpan _chargedUntil;

    /// <summary>What would be left if the time since that moment were charged too.</summary>
    public TimeSpan LeftAfterCharging(TimeSpan since)
    {
        lock (_turn)
            return Total - _lost - Uncharged(since);
    }

    public void Charge(TimeSpan since)
    {
        lock (_turn)
        {
            var lost = Uncharged(since);
            if (lost == TimeSpan.Zero)
                return;

            _lost += lost;
            _chargedUntil = now();
        }
    }

    private TimeSpan Uncharged(TimeSpan since) =>
        Durations.Max(TimeSpan.Zero, now() - Durations.Max(since, _chargedUntil));
}
