using Pando.Model.Actions;

namespace Pando.Engine.Running;

/// <summary>A task as the <see cref="Schedule"/> sees it. Steps refer to each other by their index.</summary>
/// <param name="Needs">The steps that must pass first.</param>
/// <param name="After">The steps that must end first, whether or not they pass.</param>
/// <param name="Claims">The resources that it holds while it runs.</param>
/// <param name="Rank">Among ready steps, the one with the lowest rank starts first.</param>
/// <param name="TakesSlot">
/// Whether it counts against the limit on parallel tasks. A step that never ends does not.
/// </param>
internal sealed record Step(
    IReadOnlyList<int> Needs,
    IReadOnlyList<int> After,
    IReadOnlyList<ResourceClaim> Claims,
    int Rank,
    bool TakesSlot = true
);
