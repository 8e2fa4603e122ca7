namespace Pando.Ecosystems.Node.Outputs;

/// <summary>All that a script writes, or else nothing and the reason.</summary>
internal sealed record InferredOutputs(IReadOnlyList<string> Patterns, string? WhyNot = null);

/// <summary>Ends an inference: a script may write something that pando cannot name.</summary>
internal sealed class UnknownOutputsException(string reason) : Exception(reason);
