namespace Pando.Model.Actions;

/// <summary>
/// The outputs that pando has worked out from the commands of a Node script. They are what <c>$inferred</c> stands for
/// in a task's <c>outputs</c>.
/// </summary>
/// <param name="Patterns">Patterns for all that the script writes. Empty if that cannot be known.</param>
/// <param name="WhyNotInferred">Why the outputs cannot be known. Null if they can.</param>
internal sealed record InferredOutputs(IReadOnlyList<string> Patterns, string? WhyNotInferred = null)
{
    /// <summary>Tells whether the named environment variable may send the outputs to another folder.</summary>
    public Func<string, bool> IsRedirectedBy { get; init; } = _ => false;
}
