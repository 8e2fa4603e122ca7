namespace Pando.Platform;

/// <summary>How much pando prints. Each level adds to the one before, so <see cref="Info"/> is results only.</summary>
internal enum LogLevel
{
    Info,
    Error,
    Warn,
    Debug,
}
