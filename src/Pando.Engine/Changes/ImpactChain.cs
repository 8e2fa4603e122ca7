namespace Pando.Engine.Changes;

/// <summary>How a change reaches a project.</summary>
/// <param name="Causes">The changes that touch the first link directly.</param>
/// <param name="Links">
/// The names of projects and <c>//:</c> tasks. Each depends on the one before it, and the last is the project itself.
/// </param>
internal sealed record ImpactChain(IReadOnlyList<ChangeCause> Causes, IReadOnlyList<string> Links);
