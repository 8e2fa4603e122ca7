namespace Pando.Platform.Observing;

/// <summary>A call cannot be understood. The message says why, as in "it ran a 32-bit program".</summary>
internal sealed class UnobservableException(string message) : Exception(message);
