using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Observed;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Model.Inputs;
using Pando.Platform.Files;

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
    /// <summary>How to leave out an observed input that changed and that git does not track, or null.</summary>
    public string? Advice { get; init; }

    /// <summary>
    /// Says whether a task would hit. Predict its dependencies first: each call leaves the task's expected result in
    /// <paramref name="cache"/>, for the keys of its dependents.
    /// </summary>
    public static CachePrediction Predict(RunCache cache, PlannedTask task) =>
        TaskCache.Open(cache, task, isReadOnly: true).Predict();

    /// <summary>Explains a miss by comparing the task's key with that of its last stored run.</summary>
    /// <param name="cache">The run's cache.</param>
    /// <param name="outputs">The task's outputs.</param>
    /// <param name="key">Its current key.</param>
    public static CacheExplanation CompareWithLastRun(RunCache cache, TaskOutputs outputs, TaskKey key)
    {
        var task = outputs.Task;
        if (cache.Workspace.ObservationNotes.Find(task.Id) is { ForbidsObserving: false } note)
            return CreateMiss(task, $"its last run was not stored, because {note.Reason}");

        var lastEntry = FindLastEntry(cache.Store, task, outputs.LastRecord);
        var lastParts = lastEntry is null ? null : StoredParts.Read(lastEntry.Parts, cache.Store);
        if (lastEntry is null || lastParts is null)
            return CreateMiss(task, "no run of it is stored");

        var observedPaths = lastEntry.Observation?.Paths;
        var observedParts = observedPaths is null ? null : cache.Observation.Reader.Read(observedPaths, outputs)?.Parts;
        var changes = KeyParts.Compare(lastParts, [.. key.Parts.ExpandDetails(), .. observedParts ?? []]).ToList();
        changes.RemoveAll(change => IsOutputOfChangedDependency(change, changes));
        if (changes.Count > 0)
        {
            return new CacheExplanation(task, IsHit: false, Reason: null, changes)
            {
                Advice = FindAdvice(cache, outputs, observedPaths, changes),
            };
        }

        // The key is unchanged, so the cause of the miss lies in the entry.
        if (lastEntry.Root != cache.Workspace.Checkout.Root.Folder)
            return CreateMiss(task, $"its outputs hold the path of the checkout that stored them, {lastEntry.Root}");
        return CreateMiss(task, "nothing differs, but some of its entry is missing or damaged");
    }

    public static CacheExplanation CreateMiss(PlannedTask task, string reason) =>
        new(task, IsHit: false, reason, Changes: []);

    private static string? FindAdvice(RunCache cache, TaskOutputs outputs, PathSet? paths, List<KeyPartChange> changes)
    {
        var names = changes
            .Where(change => change.Kind == KeyPartKind.Observed)
            .Select(change => change.Name)
            .ToHashSet();
        bool IsTracked(ObservedInput input) =>
            input.Place == InputPlace.Workspace && cache.Observation.Caches.IsTracked(new WorkspacePath(input.Path));

        var suspect = paths?.Inputs?.FirstOrDefault(input => names.Contains(input.Name) && !IsTracked(input));
        return suspect is null ? null : LeaveOutAdvice.ForInput(suspect, outputs);
    }

    private static CacheEntry? FindLastEntry(LocalStore store, PlannedTask task, RunRecord? record)
    {
        var recordedEntry = record is null ? null : store.FindEntry(record.EntryKey);

        // A new clone has no record of its own, but another checkout may have stored the task.
        return recordedEntry
            ?? new StoreMaintenance(store)
                .ReadEntries()
                .FirstOrDefault(entry => entry.Task == task.Id && !entry.IsIndex);
    }

    /// <summary>
    /// Whether the change is to a dependency's outputs, and the list also has a change to that dependency's key.
    /// Reporting both would add nothing.
    /// </summary>
    private static bool IsOutputOfChangedDependency(KeyPartChange change, List<KeyPartChange> changes) =>
        change.Kind == KeyPartKind.Dependency
        && changes.Exists(other => change.Name == other.Name + KeyBuilder.OutputSuffix);
}
