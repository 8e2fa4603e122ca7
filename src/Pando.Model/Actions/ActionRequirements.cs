namespace Pando.Model.Actions;

/// <summary>What the scheduler and the cache must know about an action before it runs.</summary>
/// <param name="Claims">The resources that it cannot freely share with other running tasks.</param>
/// <param name="WhyUncacheable">Why it must not be cached in this run, whatever the config says.</param>
/// <param name="ToolOutputs">The files that its tool writes, though the config does not declare them.</param>
internal sealed record ActionRequirements(
    IReadOnlyList<ResourceClaim> Claims,
    string? WhyUncacheable = null,
    IToolOutputs? ToolOutputs = null
)
{
    public static readonly ActionRequirements None = new([]);

    /// <summary>
    /// One process can do the work of all the tasks that have the same value here, which saves a slow start for each.
    /// Null if the action always runs alone.
    /// </summary>
    public string? BatchKey { get; init; }

    /// <summary>Why it is skipped in this run. The tasks that depend on it still run.</summary>
    public string? WhySkipped { get; init; }
}
