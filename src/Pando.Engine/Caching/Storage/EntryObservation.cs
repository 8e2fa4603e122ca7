using Pando.Platform;

namespace Pando.Engine.Caching.Storage;

/// <summary>What the run behind an entry was seen to depend on, beyond its key.</summary>
/// <param name="Paths">The observed inputs.</param>
/// <param name="Hash">The hash of those paths and of what they held.</param>
/// <param name="IsComplete">False if some of the work went unseen, as when a server did it.</param>
internal sealed record EntryObservation(PathSet Paths, Digest Hash, bool IsComplete);
