namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>No installed .NET SDK fits. The message tells the user what to install.</summary>
internal sealed class SdkException(string message) : Exception(message);
