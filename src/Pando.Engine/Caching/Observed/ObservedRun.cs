using Pando.Engine.Caching.Storage;
using Pando.Model.Inputs;

namespace Pando.Engine.Caching.Observed;

/// <summary>What observing one run of a task has shown.</summary>
/// <param name="Inputs">What it depends on beyond its key.</param>
/// <param name="Parts">The same, as parts that can explain a later miss.</param>
/// <param name="Outputs">What it left beyond its declared outputs.</param>
internal sealed record ObservedRun(EntryObservation Inputs, KeyParts Parts, List<OutputFile> Outputs)
{
    /// <summary>
    /// Why its result cannot be trusted, such as an input that changed while it ran. Null if it can be.
    /// </summary>
    public string? WhyUntrusted { get; init; }

    /// <summary>Why some of its work went unseen, or null.</summary>
    public string? WhyIncomplete { get; init; }

    /// <summary>What it changed that a hit could not restore, or null.</summary>
    public string? WhyUnrestorable { get; init; }
}
