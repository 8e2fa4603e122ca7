using Pando.Platform.Files;

namespace Pando.Platform.Tests.Files;

public class FileDigestsTests
{
    private static readonly WorkspacePath Source = new("a.txt");

    private readonly FakeDisk _disk = new FakeDisk().Write("a.txt", "old");

    [Fact]
    public void A_saved_digest_is_trusted_until_the_stamp_changes()
    {
        var marker = Digest.Compute("not the content");
        var firstRun = StartRun();
        firstRun.Remember(Source, new FileState(_disk.Root.GetStamp(Source), marker));
        firstRun.Save();

        Assert.Equal(marker, StartRun().GetState(Source).Digest);

        _disk.Write("a.txt", "new");
        Assert.Equal(Digest.Compute("new"), StartRun().GetState(Source).Digest);
    }

    [Fact]
    public void Only_the_initial_state_relies_on_the_prefetch()
    {
        var digests = StartRun();
        digests.GetState(Source);
        digests.Prefetch([Source]);

        _disk.Write("a.txt", "new");

        Assert.Equal(Digest.Compute("old"), digests.GetInitialState(Source).Digest);
        Assert.Equal(Digest.Compute("new"), digests.GetState(Source).Digest);
    }

    [Fact]
    public void A_missing_file_has_the_default_state() =>
        Assert.Equal(default, StartRun().GetState(new WorkspacePath("missing")));

    [Theory]
    [InlineData(5_001, 5_020, true)]
    [InlineData(5_001, 5_030, false)]
    [InlineData(5_000, 6_900, true)]
    [InlineData(5_000, 7_000, false)]
    public void A_stamp_is_too_recent_until_the_clock_has_ticked(long changedAt, long readAt, bool expected)
    {
        const long Millisecond = 1_000_000;
        var stamp = default(FileStamp) with { Modified = changedAt * Millisecond, Changed = changedAt * Millisecond };

        Assert.Equal(expected, stamp.IsTooRecent(readAt * Millisecond));
    }

    private FileDigests StartRun() => new(_disk.Root, new StateFolder(_disk.Root, _disk.CreateNotices()));
}
