using System.Collections.Concurrent;
using System.Diagnostics;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Observed;

/// <summary>Knows which paths tasks have made in this checkout, in this run or in an earlier one.</summary>
internal sealed class GeneratedPaths(Workspace workspace, RunRecords records)
{
    private readonly ConcurrentDictionary<WorkspacePath, bool> _created = new();
    private readonly ConcurrentDictionary<WorkspacePath, PlannedTask> _lastWriters = new();

    /// <summary>When each task that has written something ended, as a <see cref="Stopwatch"/> timestamp.</summary>
    private readonly ConcurrentDictionary<PlannedTask, long> _endTimes = new();

    /// <summary>Call this before the path is written, so that a task which sees it knows where it came from.</summary>
    public void OnWriting(PlannedTask task, WorkspacePath path, bool isNew)
    {
        _endTimes.TryAdd(task, long.MaxValue);
        _lastWriters[path] = task;
        if (isNew)
            _created[path] = true;
    }

    public void OnTaskEnded(PlannedTask task) => _endTimes.TryUpdate(task, Stopwatch.GetTimestamp(), long.MaxValue);

    /// <summary>The task that began to write the path last in this run, if any did.</summary>
    public PlannedTask? FindLastWriter(WorkspacePath path) => _lastWriters.GetValueOrDefault(path);

    /// <summary>Whether another task wrote the path, or made a folder above it, while this one ran.</summary>
    /// <param name="path">The path.</param>
    /// <param name="task">The task that asks.</param>
    /// <param name="startTime">The <see cref="Stopwatch"/> timestamp of its start.</param>
    public bool IsWrittenAlongside(WorkspacePath path, PlannedTask task, long startTime) =>
        path.SelfAndAncestors()
            .Any(written => FindLastWriter(written) is { } writer && writer != task && _endTimes[writer] > startTime);

    /// <summary>Whether a task has made the path, or declares it as an output.</summary>
    public bool Contains(WorkspacePath path) =>
        _created.ContainsKey(path) || IsDeclared(path) || records.HasSaved(path);

    private bool IsDeclared(WorkspacePath path)
    {
        foreach (var project in workspace.FindOwners(path))
        {
            var outputs = workspace.Inputs.GetProjectInputs(project).ProjectOutputs;
            if (outputs.Any(patterns => patterns.Matches(path)))
                return true;
        }

        return false;
    }
}
