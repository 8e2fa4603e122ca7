namespace Pando.Model.Actions;

/// <summary>The outputs that pando has worked out from a script.</summary>
/// <param name="Patterns">Patterns for all that the script writes. Empty if that cannot be known.</param>
/// <param name="WhyNotInferred">Why it cannot be known.</param>
internal sealed record InferredOutputs(IReadOnlyList<string> Patterns, string? WhyNotInferred = null)
{
    /// <summary>Tells whether the named environment variable may send the outputs to another folder.</summary>
    public Func<string, bool> IsRedirectedBy { get; init; } = _ => false;
}
