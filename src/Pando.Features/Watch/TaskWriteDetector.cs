using System.Diagnostics;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Watch;

/// <summary>
/// Detects a file that the tasks write without declaring it. In <c>pando watch</c>, each change starts a round, which
/// is one run of the tasks, so such a file would start round after round.
/// </summary>
/// <remarks>
/// No event says who wrote a file. But a task writes at about the same moment of every round, and never between rounds,
/// and a person does neither.
/// </remarks>
/// <param name="notices">Where to warn of such a file.</param>
/// <param name="getTime">A clock that never goes back.</param>
internal sealed class TaskWriteDetector(Notices notices, Func<TimeSpan> getTime)
{
    /// <summary>How many rounds in a row must change a file at the same moment.</summary>
    private const int RegularRoundsNeeded = 8;
    private const int RegularRoundsNeededForNewFile = 3;

    /// <summary>How many rounds in a row are enough, at whatever moments the file changes.</summary>
    private const int ConsecutiveRoundsNeeded = 30;

    /// <summary>
    /// Two moments count as the same within this time, plus a tenth of the time since the round began.
    /// </summary>
    private const double ToleranceSeconds = 0.5;
    private const double ToleranceDivisor = 10;

    private readonly Dictionary<WorkspacePath, WriteStreak> _streaks = [];
    private TimeSpan _roundStart = getTime();

    public TaskWriteDetector(Notices notices)
        : this(notices, () => Stopwatch.GetElapsedTime(startingTimestamp: 0)) { }

    public void BeginRound() => _roundStart = getTime();

    /// <summary>Records a change, and returns whether the tasks made it, so that it is to be ignored.</summary>
    /// <param name="file">The file that changed.</param>
    /// <param name="round">The number of the round that was running at the time, if one was.</param>
    /// <param name="isNewFile">Whether the file did not exist before.</param>
    public bool RecordChange(WorkspacePath file, int? round, bool isNewFile)
    {
        if (round is null)
        {
            _streaks.Remove(file);
            return false;
        }

        var streak = ExtendStreak(_streaks.GetValueOrDefault(file), round.Value, isNewFile);
        _streaks[file] = streak;
        if (streak.IsConclusive)
        {
            notices.Warn(
                $"{file} changes whenever the tasks run, so pando no longer reruns them for that. "
                    + "List it under the outputs of the task that writes it, or have git ignore it."
            );
        }

        return streak.IsConclusive;
    }

    private WriteStreak ExtendStreak(WriteStreak? previous, int round, bool isNewFile)
    {
        if (previous is not null && (previous.IsConclusive || previous.LastRound == round))
            return previous;

        var seconds = (getTime() - _roundStart).TotalSeconds;
        if (previous is null || previous.LastRound != round - 1)
            return new WriteStreak(round, seconds, ConsecutiveRounds: 1, RegularRounds: 1, isNewFile);

        var tolerance = ToleranceSeconds + (seconds / ToleranceDivisor);
        var isAtSameMoment = Math.Abs(seconds - previous.SecondsIntoRound) < tolerance;
        return previous with
        {
            LastRound = round,
            SecondsIntoRound = seconds,
            ConsecutiveRounds = previous.ConsecutiveRounds + 1,
            RegularRounds = isAtSameMoment ? previous.RegularRounds + 1 : 1,
        };
    }

    /// <summary>
    /// An unbroken series of rounds during which one file changed. The regular rounds are the latest of them in which
    /// it changed at about the same moment. A conclusive streak shows that the tasks write the file.
    /// </summary>
    private sealed record WriteStreak(
        int LastRound,
        double SecondsIntoRound,
        int ConsecutiveRounds,
        int RegularRounds,
        bool IsNewFile
    )
    {
        public bool IsConclusive =>
            RegularRounds >= (IsNewFile ? RegularRoundsNeededForNewFile : RegularRoundsNeeded)
            || ConsecutiveRounds >= ConsecutiveRoundsNeeded;
    }
}
