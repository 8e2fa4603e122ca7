namespace Pando.Ecosystems.Node.Outputs;

/// <summary>Ends an inference: a script may write something that pando cannot name.</summary>
internal sealed class UnknownOutputsException(string reason) : Exception(reason);
