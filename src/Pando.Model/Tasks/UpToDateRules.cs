namespace Pando.Model.Tasks;

/// <summary>
/// Everything that makes a task run again in <see cref="CacheMode.Skip"/>, where the cache skips an up-to-date task and
/// restores no files. The rules come from a Blaze target's <c>invalidateWhen</c>, and replace the task's usual inputs.
/// </summary>
/// <param name="Definition">A text that changes whenever the task's definition does.</param>
internal sealed record UpToDateRules(string Definition)
{
    /// <summary>
    /// The names of the environment variables that pando's own config sets for the task. A change to one of their
    /// values makes it run again.
    /// </summary>
    public IReadOnlyList<string> ConfiguredVariables { get; init; } = [];

    /// <summary>The names of other environment variables whose changes make it run again.</summary>
    public IReadOnlyList<string> WatchedVariables { get; init; } = [];

    /// <summary>Files that are compared with their state before the last run.</summary>
    public IReadOnlyList<WatchedFiles> Inputs { get; init; } = [];

    /// <summary>Files that are compared with their state after the last run.</summary>
    public IReadOnlyList<WatchedFiles> Outputs { get; init; } = [];

    /// <summary>Paths that must exist, relative to the task's folder.</summary>
    public IReadOnlyList<string> RequiredFiles { get; init; } = [];

    /// <summary>How long the task stays up to date after a run.</summary>
    public double? MaxAgeSeconds { get; init; }

    public UpToDateCommand? Command { get; init; }
}
