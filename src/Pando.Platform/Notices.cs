using System.Collections.Concurrent;

namespace Pando.Platform;

/// <summary>
/// Collects errors, warnings and other messages for the user, so that the code that raises them need not write to the
/// terminal itself. A message is shown only if <see cref="Level"/> includes it, and only the first time.
/// </summary>
/// <param name="show">Prints a message.</param>
internal sealed class Notices(Action<NoticeKind, string> show)
{
    private readonly ConcurrentDictionary<string, bool> _shownMessages = new();

    public LogLevel Level { get; set; } = LogLevel.Warn;

    public void Error(string message) => ShowOnce(LogLevel.Error, NoticeKind.Error, message);

    public void Warn(string message) => ShowOnce(LogLevel.Warn, NoticeKind.Warning, message);

    /// <summary>Progress has no level of its own. It is shown at the default level, along with warnings.</summary>
    public void Progress(string message) => ShowOnce(LogLevel.Warn, NoticeKind.Progress, message);

    public void Debug(string message) => ShowOnce(LogLevel.Debug, NoticeKind.Debug, message);

    private void ShowOnce(LogLevel requiredLevel, NoticeKind kind, string message)
    {
        if (Level < requiredLevel)
            return;

        var isNew = _shownMessages.TryAdd(message, true);
        if (isNew)
            show(kind, message);
    }
}
