using System.Collections.Concurrent;
using Pando.Ecosystems.DotNet.Loading;
using Pando.MSBuild.Protocol;

namespace Pando.Ecosystems.DotNet.Workers;

/// <summary>
/// Keeps MSBuild workers alive between the rounds of <c>watch</c>, so that their code stays compiled. A worker in the
/// pool remembers nothing of the last round's projects.
/// </summary>
internal sealed class WorkerPool : IDisposable
{
    private readonly ConcurrentDictionary<Sdk, WorkerProcess> _idleWorkers = new();

    public WorkerProcess? Take(Sdk sdk) => _idleWorkers.TryRemove(sdk, out var worker) ? worker : null;

    /// <summary>Returns whether the pool took the worker. If not, the caller must dispose of it.</summary>
    public bool TryAdd(Sdk sdk, WorkerProcess worker)
    {
        if (!worker.IsRunning)
            return false;

        var hasEndedSession = worker.Send(CreateEndSessionRequest, onReply: _ => { });
        return hasEndedSession && _idleWorkers.TryAdd(sdk, worker);
    }

    /// <summary>
    /// Stops the workers, unless only source files changed. A worker keeps the build tasks that it has loaded, and any
    /// other change might replace those.
    /// </summary>
    /// <param name="changedFiles">Null if it is not known what changed.</param>
    public void StopUnlessOnlySourcesChanged(IEnumerable<string>? changedFiles)
    {
        if (changedFiles is null || !changedFiles.All(IsSourceFile))
            Dispose();
    }

    /// <summary>Stops the idle workers. The pool can still be used afterwards.</summary>
    public void Dispose()
    {
        foreach (var sdk in _idleWorkers.Keys)
            Take(sdk)?.Dispose();
    }

    private static BuildRequest CreateEndSessionRequest(int id) =>
        new(id, Project: "", Target: BuildRequest.EndSession, Properties: new Dictionary<string, string>(), Nodes: 0);

    private static bool IsSourceFile(string file) =>
        Path.GetExtension(file) is ".cs" or ".fs" or ".fsi" or ".vb" or ".razor" or ".cshtml";
}
