namespace Pando.Model.Actions;

/// <summary>All that a script writes, or else nothing and the reason.</summary>
internal sealed record InferredOutputs(IReadOnlyList<string> Patterns, string? WhyNot = null);
