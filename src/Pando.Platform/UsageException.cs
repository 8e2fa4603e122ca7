namespace Pando.Platform;

/// <summary>Wrong usage or configuration. The message says what, where and what to do; the exit code is 2.</summary>
internal sealed class UsageException(string message) : Exception(message);
