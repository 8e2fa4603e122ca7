namespace Pando.Model.Tasks;

/// <summary>All that makes a task run again in <see cref="CacheMode.Skip"/>. They replace its usual inputs.</summary>
/// <param name="Definition">A text that changes whenever the task's definition does.</param>
internal sealed record UpToDateRules(string Definition)
{
    /// <summary>The environment variables that pando's own config sets for the task.</summary>
    public IReadOnlyList<string> ConfiguredVariables { get; init; } = [];

    /// <summary>Other environment variables, which count if they are set.</summary>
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
