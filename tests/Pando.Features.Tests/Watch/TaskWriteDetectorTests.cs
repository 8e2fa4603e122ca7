using Pando.Features.Watch;
using Pando.Platform.Files;

namespace Pando.Features.Tests.Watch;

public class TaskWriteDetectorTests
{
    private static readonly WorkspacePath File = new("generated.txt");

    private readonly FakeDisk _disk = new();
    private readonly TaskWriteDetector _detector;
    private TimeSpan _now;

    public TaskWriteDetectorTests() => _detector = new TaskWriteDetector(_disk.CreateNotices(), () => _now);

    [Theory]
    [InlineData(true, 0, 3)]
    [InlineData(false, 0, 8)]
    [InlineData(false, 5, 30)]
    public void A_file_that_changes_in_every_round_is_ignored_in_the_end(bool isNewFile, int jitter, int expectedRound)
    {
        for (var round = 1; round < expectedRound; round++)
            Assert.False(ChangeDuring(round, seconds: 1 + (jitter * (round % 2)), isNewFile));

        Assert.True(ChangeDuring(expectedRound, seconds: 1, isNewFile));
        Assert.StartsWith("generated.txt changes whenever the tasks run", Assert.Single(_disk.Warnings));
    }

    [Fact]
    public void A_change_between_rounds_shows_that_a_person_edits_the_file()
    {
        ChangeDuring(round: 1, seconds: 1, isNewFile: true);
        ChangeDuring(round: 2, seconds: 1, isNewFile: true);

        _detector.RecordChange(File, round: null, isNewFile: false);

        Assert.False(ChangeDuring(round: 3, seconds: 1, isNewFile: true));
    }

    private bool ChangeDuring(int round, int seconds, bool isNewFile)
    {
        _detector.BeginRound();
        _now += TimeSpan.FromSeconds(seconds);
        return _detector.RecordChange(File, round, isNewFile);
    }
}
