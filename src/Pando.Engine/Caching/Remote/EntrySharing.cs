using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Platform;

namespace Pando.Engine.Caching.Remote;

/// <summary>
/// Decides which of a run's cache entries are uploaded to the remote cache, and which blobs (file contents) an upload
/// can leave out.
/// </summary>
/// <param name="remote">Null if the run has no remote cache.</param>
/// <param name="taskCount">The number of tasks in the plan.</param>
internal sealed class EntrySharing(RemoteCache? remote, int taskCount)
{
    private readonly CacheEntry?[] _entriesByTask = new CacheEntry?[taskCount];

    /// <summary>Notes the entry that a task stored or restored, and uploads it unless it was downloaded.</summary>
    /// <param name="entry">An entry that is in the local store, with the key of its slot.</param>
    /// <param name="outputs">The outputs of its task.</param>
    /// <param name="status">Where the entry was found, or <see cref="CacheStatus.Miss"/> if it is new.</param>
    /// <param name="localKey">The key that the local store has it under.</param>
    public void Share(CacheEntry entry, TaskOutputs outputs, CacheStatus status, Digest localKey)
    {
        _entriesByTask[outputs.Task.Index] = entry;
        if (status == CacheStatus.Remote || remote is null || !remote.CanWrite)
            return;

        // A new entry replaces what is there. A local hit is sent only if the remote cache lacks it.
        remote.Upload(
            entry,
            outputs,
            () => GetDependencyBlobs(outputs),
            knownAs: status == CacheStatus.Miss ? null : localKey
        );
    }

    /// <summary>
    /// Returns the hashes of the outputs of all that the task depends on, if it runs a build tool such as MSBuild,
    /// which may copy those outputs. A machine that computes the task's key has them already, so they need not be
    /// uploaded again.
    /// </summary>
    private HashSet<Digest> GetDependencyBlobs(TaskOutputs outputs)
    {
        if (outputs.Tool is null)
            return [];

        var dependencies = Graphs.FindReachable(outputs.Task.UsedDependencies, dependency =>
            dependency.UsedDependencies
        );
        var dependencyOutputs = dependencies.SelectMany(dependency => _entriesByTask[dependency.Index]?.Outputs ?? []);
        return [.. dependencyOutputs.Select(output => output.Digest)];
    }
}
