namespace Pando.Model.Actions;

/// <summary>What an action asks of the run.</summary>
/// <param name="Claims">What it cannot share with other running tasks.</param>
/// <param name="Uncacheable">Why it must not be cached this time, whatever the config says.</param>
/// <param name="Outputs">The files that its tool writes without being told to.</param>
internal sealed record ActionRequirements(
    IReadOnlyList<ResourceClaim> Claims,
    string? Uncacheable = null,
    IToolOutputs? Outputs = null
)
{
    public static readonly ActionRequirements None = new([]);

    /// <summary>Tasks that name the same can be done by one process, which saves a slow start for each.</summary>
    public string? Batch { get; init; }

    /// <summary>Why it is skipped in this run. The tasks after it go ahead.</summary>
    public string? WhySkipped { get; init; }
}

/// <summary>Two tasks that claim one resource run together only if both name the same way of sharing it.</summary>
internal sealed record ResourceClaim(string Resource, string? SharedAs = null);
