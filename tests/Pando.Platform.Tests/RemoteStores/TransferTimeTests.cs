using Pando.Platform.RemoteStores;

namespace Pando.Platform.Tests.RemoteStores;

/// <summary>The accounting of time, on a clock that the test moves.</summary>
public class TransferTimeTests
{
    private const int Kilobyte = 1 << 10;

    private readonly Transfer _transfer;
    private TimeSpan _now;

    public TransferTimeTests() => _transfer = new(() => _now, CancellationToken.None);

    [Fact]
    public void An_upload_that_buffers_swallow_at_once_gets_a_few_seconds()
    {
        _transfer.RecordSent(50_000 * Kilobyte);
        Assert.Equal(3, _transfer.StalledFrom.TotalSeconds);
    }

    [Theory]
    [InlineData(6, 12)]
    [InlineData(100, 120)]
    public void A_store_that_was_seen_reading_gets_as_long_again_up_to_a_limit(int seconds, int stalledFrom)
    {
        EachSecond(seconds, () => _transfer.RecordSent(400 * Kilobyte));
        Assert.Equal(stalledFrom, _transfer.StalledFrom.TotalSeconds);
    }

    [Fact]
    public void An_upload_that_arrived_at_the_rate_of_a_slow_line_lost_nothing()
    {
        _transfer.RecordSent(192 * Kilobyte);
        Assert.Equal(6, _transfer.LateFrom.TotalSeconds);
    }

    [Fact]
    public void A_download_with_a_share_of_a_slow_line_is_moving()
    {
        _transfer.RecordReceived(1);
        EachSecond(60, () => _transfer.RecordReceived(4 * Kilobyte));
        Assert.Equal(_now, _transfer.StalledFrom);
    }

    [Fact]
    public void A_trickle_is_a_stall_however_fast_it_began()
    {
        _transfer.RecordReceived(50_000 * Kilobyte);
        EachSecond(60, () => _transfer.RecordReceived(10));
        Assert.InRange(_transfer.StalledFrom.TotalSeconds, 0, 1);
    }

    [Fact]
    public void A_small_entry_does_not_excuse_a_slow_answer()
    {
        EachSecond(1, () => _transfer.RecordReceived(4 * Kilobyte));
        Assert.Equal(0.125, _transfer.LateFrom.TotalSeconds);
    }

    [Fact]
    public void Time_that_requests_lose_together_is_charged_once()
    {
        var budget = new TimeBudget(() => _now);
        _now = TimeSpan.FromSeconds(2);
        budget.Charge(TimeSpan.Zero);
        budget.Charge(TimeSpan.FromSeconds(1));
        Assert.Equal(2.5, budget.GetRemainingAfterCharging(_now).TotalSeconds);
    }

    private void EachSecond(int seconds, Action move)
    {
        for (var second = 0; second < seconds; second++)
        {
            _now += TimeSpan.FromSeconds(1);
            move();
        }
    }
}
