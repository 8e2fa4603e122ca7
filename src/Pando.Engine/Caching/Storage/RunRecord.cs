using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Engine.Caching.Storage;

/// <summary>What a task last left in this checkout, by running or from the cache.</summary>
/// <param name="Task">The task.</param>
/// <param name="Key">
/// The hash of the task's key then, or <c>default</c> if it had none, failed or cannot be trusted.
/// </param>
/// <param name="EntryKey">
/// The hash that the task's last cache entry is stored under. It differs from <paramref name="Key"/> if the entry is
/// from an earlier run, or is valid only at this checkout's path.
/// </param>
/// <param name="Duration">How long the task took when it last ran, and was not a hit.</param>
/// <param name="Outputs">Its files. Their modes, sizes and link targets are not saved between runs.</param>
internal sealed record RunRecord(
    TaskId Task,
    Digest Key,
    Digest EntryKey,
    TimeSpan Duration,
    IReadOnlyList<OutputFile> Outputs
);
