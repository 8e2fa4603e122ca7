using Pando.Model.Actions;
using Pando.Platform.Processes;

namespace Pando.Model.Tasks;

/// <summary>What the cache does with a task whose key is unchanged.</summary>
internal enum CacheMode
{
    /// <summary>It restores the outputs and the log from an entry, which any checkout may have stored.</summary>
    Restore,

    /// <summary>It only skips the task, going by its last run in this checkout. No output is stored.</summary>
    Skip,
}

/// <summary>All that makes a task run again in <see cref="CacheMode.Skip"/>. They replace its usual inputs.</summary>
/// <param name="Definition">A text that changes whenever the task's definition does.</param>
internal sealed record UpToDateRules(string Definition)
{
    /// <summary>The environment variables that pando's own config sets for the task.</summary>
    public IReadOnlyList<string> ConfiguredVariables { get; init; } = [];

    /// <summary>Other environment variables, which count if they are set.</summary>
    public IReadOnlyList<string> WatchedVariables { get; init; } = [];

    /// <summary>Files that count as they are before a run.</summary>
    public IReadOnlyList<WatchedFiles> Inputs { get; init; } = [];

    /// <summary>Files that count as they are after a run.</summary>
    public IReadOnlyList<WatchedFiles> Outputs { get; init; } = [];

    /// <summary>Paths from the task's folder that must exist.</summary>
    public IReadOnlyList<string> RequiredFiles { get; init; } = [];

    /// <summary>How long a run stays good, in seconds.</summary>
    public double? MaxAgeSeconds { get; init; }

    public UpToDateCommand? Command { get; init; }
}

/// <param name="Folder">Where the patterns start, from the project's folder.</param>
/// <param name="Patterns">Globs, where a leading <c>!</c> excludes.</param>
/// <param name="ByTimestamp">Whether a file's timestamp counts, in place of its content.</param>
internal sealed record WatchedFiles(string Folder, IReadOnlyList<string> Patterns, bool ByTimestamp);

/// <summary>A command that fails if the task must run again.</summary>
/// <param name="Name">What the config calls it.</param>
/// <param name="Create">Gives the command, from the task's call and the time of its last run, if any.</param>
/// <param name="ShowsOutput">Whether its output goes to the task's log.</param>
internal sealed record UpToDateCommand(string Name, Func<TaskCall, DateTime?, Command> Create, bool ShowsOutput);
