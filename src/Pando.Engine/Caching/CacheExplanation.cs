using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Model.Inputs;

namespace Pando.Engine.Caching;

/// <summary>Why a task would hit or miss if it ran now.</summary>
/// <param name="Task">The task.</param>
/// <param name="IsHit">Whether a run would reuse an earlier result.</param>
/// <param name="Reason">The reason for a miss that <paramref name="Changes"/> does not explain, or null.</param>
/// <param name="Changes">What differs from the task's last stored run.</param>
internal sealed record CacheExplanation(
    PlannedTask Task,
    bool IsHit,
    string? Reason,
    IReadOnlyList<KeyPartChange> Changes
)
{
    /// <summary>
    /// Says whether a task would hit. Predict its dependencies first: each call leaves the task's expected result in
    /// <paramref name="cache"/>, for the keys of its dependents.
    /// </summary>
    public static CachePrediction Predict(RunCache cache, PlannedTask task) =>
        TaskCache.Open(cache, task, isReadOnly: true).Predict();

    /// <summary>Explains a miss by comparing the task's key with that of its last stored run.</summary>
    /// <param name="cache">The run's cache.</param>
    /// <param name="task">The task.</param>
    /// <param name="key">Its current key.</param>
    /// <param name="record">What the task last left in this checkout, or null.</param>
    public static CacheExplanation CompareWithLastRun(RunCache cache, PlannedTask task, TaskKey key, RunRecord? record)
    {
        var lastEntry = FindLastEntry(cache.Store, task, record);
        var lastParts = lastEntry is null ? null : StoredParts.Read(lastEntry.Parts, cache.Store);
        if (lastEntry is null || lastParts is null)
            return CreateMiss(task, "no run of it is stored");

        var changes = KeyParts.Compare(lastParts, key.Parts.ExpandDetails()).ToList();
        changes.RemoveAll(change => IsOutputOfChangedDependency(change, changes));
        if (changes.Count > 0)
            return new CacheExplanation(task, IsHit: false, Reason: null, changes);

        // The key is unchanged, so the cause of the miss lies in the entry.
        if (lastEntry.Root != cache.Workspace.Checkout.Root.Folder)
            return CreateMiss(task, $"its outputs hold the path of the checkout that stored them, {lastEntry.Root}");
        return CreateMiss(task, "nothing differs, but some of its entry is missing or damaged");
    }

    public static CacheExplanation CreateMiss(PlannedTask task, string reason) =>
        new(task, IsHit: false, reason, Changes: []);

    private static CacheEntry? FindLastEntry(LocalStore store, PlannedTask task, RunRecord? record)
    {
        var recordedEntry = record is null ? null : store.FindEntry(record.EntryKey);

        // A new clone has no record of its own, but another checkout may have stored the task.
        return recordedEntry
            ?? new StoreMaintenance(store).ReadEntries().FirstOrDefault(entry => entry.Task == task.Id);
    }

    /// <summary>
    /// Whether the change is to a dependency's outputs, and the list also has a change to that dependency's key.
    /// Reporting both would add nothing.
    /// </summary>
    private static bool IsOutputOfChangedDependency(KeyPartChange change, List<KeyPartChange> changes) =>
        change.Kind == KeyPartKind.Dependency
        && changes.Exists(other => change.Name == other.Name + KeyBuilder.OutputSuffix);
}
