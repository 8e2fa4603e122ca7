namespace Pando.Ecosystems.Node.Outputs;

/// <summary>
/// Stops the inference of outputs, because a script may write something that pando cannot name. The message is the
/// reason that the user sees.
/// </summary>
internal sealed class UnknownOutputsException(string reason) : Exception(reason);
