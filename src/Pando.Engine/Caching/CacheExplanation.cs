using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Model.Inputs;

namespace Pando.Engine.Caching;

/// <summary>Why a task would hit or miss now.</summary>
/// <param name="Task">The task.</param>
/// <param name="IsHit">Whether a run would restore it.</param>
/// <param name="Reason">Why it is not cached, why its entry cannot be used, or why there is nothing to compare with.</param>
/// <param name="Changes">What differs from its last stored run.</param>
internal sealed record CacheExplanation(PlannedTask Task, bool IsHit, string? Reason, IReadOnlyList<PartChange> Changes)
{
    /// <summary>Predicts a task whose dependencies have been predicted. The reasons are worked out only if they are asked for.</summary>
    public static CachePrediction Predict(RunCache cache, PlannedTask task) =>
        TaskCache.Open(cache, task, onlyLooks: true).Predict();

    /// <summary>Compares a task's key with that of its last stored run.</summary>
    public static CacheExplanation Compare(RunCache cache, PlannedTask task, StoredResultCache visit, bool isHit)
    {
        if (isHit || visit.WhyUncached is not null || visit.Refusal is not null)
            return new(task, isHit, isHit ? null : visit.Refusal ?? $"it is not cached: {visit.WhyUncached}", []);

        // A new clone has no record of its own, but another checkout may have stored the task.
        var last = (visit.Record is { } record ? cache.Store.Find(record.Entry) : null)
            ?? new StoreMaintenance(cache.Store).Entries().FirstOrDefault(entry => entry.Task == task.Id);
        if (last is null || StoredParts.Read(last.Parts, cache.Store) is not { } parts)
            return new(task, IsHit: false, "no run of it is stored", []);

        var changes = KeyParts.Compare(parts, visit.Key!.Parts.Detailed()).ToList();
        changes.RemoveAll(change =>
            change.Kind == PartKind.Dependency
            && changes.Exists(other => change.Name == other.Name + KeyBuilder.OutputSuffix)
        );
        var reason =
            changes.Count > 0 ? null
            : last.Root != cache.Workspace.Checkout.Root.Folder
                ? $"its outputs hold the path of the checkout that stored them, {last.Root}"
            : "nothing differs, but some of its entry is missing or damaged";
        return new(task, IsHit: false, reason, changes);
    }
}

internal sealed record CachePrediction(CacheStatus Cache, Lazy<CacheExplanation> Why);
