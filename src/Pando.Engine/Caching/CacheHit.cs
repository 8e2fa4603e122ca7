namespace Pando.Engine.Caching;

/// <summary>Says that a task need not run, because an earlier result was reused.</summary>
/// <param name="Source">Where the result was found.</param>
/// <param name="TimeSaved">How long the earlier run took.</param>
/// <param name="IsObserved">Whether that run was observed.</param>
internal sealed record CacheHit(CacheStatus Source, TimeSpan TimeSaved, bool IsObserved = false);
