namespace Pando.Engine.Planning;

/// <summary>Why a task does not run when its turn comes.</summary>
/// <param name="Reason">The reason in words.</param>
/// <param name="IsSilent">Whether the task is left out of the report.</param>
/// <param name="BlocksDependents">Whether its dependents cannot run either.</param>
internal sealed record SkipReason(string Reason, bool IsSilent, bool BlocksDependents);
