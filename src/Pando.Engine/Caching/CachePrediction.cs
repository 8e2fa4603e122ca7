namespace Pando.Engine.Caching;

/// <summary>What the cache would do for a task if it ran now.</summary>
/// <param name="Status">Whether it would hit, and where.</param>
/// <param name="Explanation">
/// The reasons. They are worked out only on demand, since that may read the whole store.
/// </param>
internal sealed record CachePrediction(CacheStatus Status, Lazy<CacheExplanation> Explanation);
