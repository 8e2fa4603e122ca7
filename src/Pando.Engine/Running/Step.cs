using Pando.Model.Actions;

namespace Pando.Engine.Running;

/// <summary>A unit of work, as the schedule sees it. Steps are known by their place in the list.</summary>
/// <param name="Needs">Steps that must pass first.</param>
/// <param name="After">Steps that must only have ended.</param>
/// <param name="Claims">What it cannot share with other running steps.</param>
/// <param name="Rank">Among ready steps, the lowest starts first.</param>
/// <param name="TakesSlot">False for one that never ends, and so must not keep others from starting.</param>
internal sealed record Step(
    IReadOnlyList<int> Needs,
    IReadOnlyList<int> After,
    IReadOnlyList<ResourceClaim> Claims,
    int Rank,
    bool TakesSlot = true
);

internal enum StepState
{
    /// <summary>Something that it waits for has not ended.</summary>
    Waiting,

    /// <summary>It starts once there is a free slot, and its claims can be met.</summary>
    Ready,

    Running,

    Passed,

    Failed,

    /// <summary>It will never start: something that it needs did not pass, or the run was stopped.</summary>
    Skipped,
}

/// <summary>A step that will never start, and the failed step behind that, if there is one.</summary>
internal readonly record struct SkippedStep(int Step, int? Cause);
