using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;

namespace Pando.Engine.Caching.Observed;

/// <summary>Decides what may be done with a passing run of a cached task, given what observing it has shown.</summary>
/// <param name="IsTrusted">Whether its dependents may be cached.</param>
/// <param name="WhyNotStored">Why it gets no entry, or null if it does.</param>
internal sealed record ObservationVerdict(bool IsTrusted, string? WhyNotStored)
{
    private static readonly ObservationVerdict Store = new(IsTrusted: true, WhyNotStored: null);

    /// <param name="workspace">The workspace.</param>
    /// <param name="task">The task.</param>
    /// <param name="run">Null if the run was not observed.</param>
    public static ObservationVerdict Decide(Workspace workspace, PlannedTask task, ObservedRun? run)
    {
        if (run?.WhyUntrusted is { } problem)
            return new ObservationVerdict(IsTrusted: false, problem);

        // What is seen in part is still more than what is declared, so most tasks are stored with it.
        if (!task.IsAutoCached && task.Observe != ObserveMode.Required)
            return Store;

        var whyUnobserved = workspace.ObservationNotes.Find(task.Id)?.Reason ?? "another task's process did its work";
        var whyIncomplete = run is null ? $"it could not be observed: {whyUnobserved}" : run.WhyIncomplete;
        if (!task.IsAutoCached)
            return new ObservationVerdict(IsTrusted: true, whyIncomplete);

        // Such a task's key has no sources, so without an observation it says nothing to its dependents.
        return new ObservationVerdict(IsTrusted: run is not null, whyIncomplete ?? run!.WhyUnrestorable);
    }

    /// <summary>Says why the run is not stored, and remembers that for <c>pando why</c>.</summary>
    public void Report(Workspace workspace, PlannedTask task)
    {
        if (WhyNotStored is not null)
            workspace.Checkout.Notices.Warn($"{task} was not cached, because {WhyNotStored}.");

        var notes = workspace.ObservationNotes;
        if (notes.Find(task.Id) is not { ForbidsObserving: true })
        {
            notes.Set(
                task.Id,
                WhyNotStored is null ? null : new ObservationNotes.Note(WhyNotStored, ForbidsObserving: false)
            );
        }
    }
}
