using System.Diagnostics;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Watch;

/// <summary>
/// Tells a file that the tasks themselves write, and that would start round after round. No event says who wrote a file,
/// but a task writes at about the same moment of every round, and never between rounds. A person does neither.
/// </summary>
internal sealed class OwnWrites(Notices notices)
{
    private const int MostRegular = 8;
    private const int MostRegularIfNew = 3;
    private const int MostInARow = 30;

    private readonly Dictionary<WorkspacePath, Echo> _heard = [];
    private readonly Stopwatch _sinceStart = new();

    public void BeginRound() => _sinceStart.Restart();

    /// <summary>Returns whether the change is to be ignored.</summary>
    /// <param name="file">What changed.</param>
    /// <param name="round">The number of the round that was running meanwhile, if one was.</param>
    /// <param name="isNew">Whether the file was not there before.</param>
    public bool Hear(WorkspacePath file, int? round, bool isNew)
    {
        if (round is not { } number)
        {
            _heard.Remove(file);
            return false;
        }

        var (now, last) = (_sinceStart.Elapsed.TotalSeconds, _heard.GetValueOrDefault(file));
        var echo = _heard[file] =
            last is { IsCertain: true } || last?.Round == number ? last
            : last?.Round != number - 1 ? new(number, now, 1, 1, isNew)
            : new(
                number,
                now,
                last.InARow + 1,
                Math.Abs(now - last.Seconds) < 0.5 + (now / 10) ? last.Regular + 1 : 1,
                last.IsNew
            );
        if (echo.IsCertain)
        {
            notices.Warn(
                $"{file} changes whenever the tasks run, so pando no longer reruns them for that. List it under the outputs of the task that writes it, or have git ignore it."
            );
        }
        return echo.IsCertain;
    }

    private sealed record Echo(int Round, double Seconds, int InARow, int Regular, bool IsNew)
    {
        public bool IsCertain => Regular >= (IsNew ? MostRegularIfNew : MostRegular) || InARow >= MostInARow;
    }
}
