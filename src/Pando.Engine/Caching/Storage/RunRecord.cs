using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Engine.Caching.Storage;

/// <summary>What a task last left in this checkout, by running or from the cache.</summary>
/// <param name="Task">The task.</param>
/// <param name="Key">Its key at that time, or <c>default</c> if it failed or its result cannot be trusted.</param>
/// <param name="EntryKey">The key of the last entry that it stored or restored.</param>
/// <param name="Duration">How long its last real run took.</param>
/// <param name="Outputs">Its files. Their modes, sizes and link targets are not saved between runs.</param>
internal sealed record RunRecord(
    TaskId Task,
    Digest Key,
    Digest EntryKey,
    TimeSpan Duration,
    IReadOnlyList<OutputFile> Outputs
);
