namespace Pando.Platform;

/// <summary>
/// A mistake in the command line or the config. The message says what is wrong, where, and what to do.
/// pando exits with code 2.
/// </summary>
internal sealed class UsageException(string message) : Exception(message);
