using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Platform;

namespace Pando.Engine.Caching;

/// <summary>
/// Records what a task left after a hit or a run: for later runs in this checkout, and for its dependents in this run.
/// </summary>
internal readonly struct ResultRecorder(RunCache cache, TaskOutputs outputs)
{
    /// <summary>
    /// Replaces the task's <see cref="RunRecord"/>. For an incremental build tool such as MSBuild, it also saves the
    /// inputs that the outputs were made from.
    /// </summary>
    /// <param name="key">The task's key, or null if it has none or its result cannot be trusted.</param>
    /// <param name="entryKey">
    /// The hash that the task's last cache entry is stored under. It differs from that of <paramref name="key"/> if the
    /// entry is from an earlier run, or is valid only at this checkout's path.
    /// </param>
    /// <param name="duration">How long the task took when it last ran, and was not a hit.</param>
    /// <param name="files">The task's outputs.</param>
    public void RecordInCheckout(TaskKey? key, Digest entryKey, TimeSpan duration, IReadOnlyList<OutputFile> files)
    {
        var task = outputs.Task;
        cache.Records.Set(task, new RunRecord(task.Id, key?.Hash ?? default, entryKey, duration, files));

        if (key is not null && outputs.Tool is { IsIncremental: true } tool)
            new IncrementalBuildCheck(cache.Workspace.Checkout, outputs, tool).SaveInputs(key);
    }

    /// <summary>Sets the result that goes into the keys of the task's dependents.</summary>
    /// <param name="key">The task's key.</param>
    /// <param name="files">The outputs to hash.</param>
    /// <param name="snapshots">The outputs as they are on disk. They must stay so while a dependent runs.</param>
    /// <param name="inputs">What <see cref="GetInputsToVerify"/> returned.</param>
    public void PassToDependents(
        TaskKey key,
        IReadOnlyList<OutputFile> files,
        List<FileSnapshot> snapshots,
        InputSnapshot inputs
    )
    {
        // A build tool's private outputs, such as MSBuild's generated sources, are read by no dependent. So they may
        // change while a dependent runs.
        var tool = outputs.Tool;
        var publicSnapshots = tool is null ? snapshots : snapshots.FindAll(output => !tool.IsPrivate(output.Path));

        var snapshot = new InputSnapshot(publicSnapshots, dependencies: [inputs]);
        cache.SetResult(outputs.Task, key.ToResult(files, snapshot, tool?.HashSurface()));
    }

    /// <summary>
    /// Returns the files that must stay unchanged for this task's result, or a dependent's, to be stored. Those are the
    /// files that its key was made from. An earlier task's output is left out if this task declares it as an output
    /// too, since this task may then overwrite it.
    /// </summary>
    public InputSnapshot GetInputsToVerify(TaskKey key)
    {
        var declared = outputs.Declared;
        var mayOverwriteOutputs =
            outputs.Task.OverlappingOutputs.Count > 0
            || key.Snapshot.Dependencies.Any(dependency => dependency.ContainsOutput(declared));
        return mayOverwriteOutputs ? key.Snapshot.ExcludeOutputs(declared) : key.Snapshot;
    }
}
