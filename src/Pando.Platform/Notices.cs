using System.Collections.Concurrent;

namespace Pando.Platform;

/// <summary>Each level adds to the one before, so <see cref="Info"/> is results only.</summary>
internal enum LogLevel
{
    Info,
    Error,
    Warn,
    Debug,
}

internal enum NoticeKind
{
    Error,
    Warning,
    Progress,
    Debug,
}

/// <summary>Where the engine leaves remarks for the user. It never prints them itself, and says each one once.</summary>
internal sealed class Notices(Action<NoticeKind, string> show)
{
    private readonly ConcurrentDictionary<string, bool> _said = new();

    public LogLevel Level { get; set; } = LogLevel.Warn;

    public void Error(string message) => Say(LogLevel.Error, NoticeKind.Error, message);

    public void Warn(string message) => Say(LogLevel.Warn, NoticeKind.Warning, message);

    public void Progress(string message) => Say(LogLevel.Warn, NoticeKind.Progress, message);

    public void Debug(string message) => Say(LogLevel.Debug, NoticeKind.Debug, message);

    private void Say(LogLevel level, NoticeKind kind, string message)
    {
        if (Level >= level && _said.TryAdd(message, true))
            show(kind, message);
    }
}
