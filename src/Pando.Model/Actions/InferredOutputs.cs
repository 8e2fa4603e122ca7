namespace Pando.Model.Actions;

/// <summary>All that a script writes, or else nothing and the reason.</summary>
internal sealed record InferredOutputs(IReadOnlyList<string> Patterns, string? WhyNot = null)
{
    /// <summary>Tells an environment variable that may send the outputs elsewhere.</summary>
    public Func<string, bool> IsMovedBy { get; init; } = _ => false;
}
