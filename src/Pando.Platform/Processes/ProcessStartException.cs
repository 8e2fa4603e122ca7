namespace Pando.Platform.Processes;

/// <summary>A program could not be started. The message is for the user.</summary>
internal sealed class ProcessStartException(string message) : Exception(message);
