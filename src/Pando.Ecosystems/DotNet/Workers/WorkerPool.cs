using Pando.Ecosystems.DotNet.Loading;

namespace Pando.Ecosystems.DotNet.Workers;

/// <summary>MSBuild workers that wait for the next round of <c>watch</c>, with their code compiled and nothing of the last round's projects in mind.</summary>
internal sealed class WorkerPool : IDisposable
{
    private readonly System.Collections.Concurrent.ConcurrentDictionary<Sdk, WorkerProcess> _waiting = new();

    public WorkerProcess? Take(Sdk sdk) => _waiting.TryRemove(sdk, out var worker) ? worker : null;

    /// <summary>Returns whether the worker was taken over.</summary>
    public bool Keep(Sdk sdk, WorkerProcess worker) =>
        worker.Failure is null
        && worker.Ask(
            id => new MSBuild.Protocol.BuildRequest(
                id,
                "",
                MSBuild.Protocol.BuildRequest.Rest,
                new Dictionary<string, string>(),
                0
            ),
            _ => { }
        )
        && _waiting.TryAdd(sdk, worker);

    /// <summary>A worker holds on to the tasks that it has loaded, so it is good only while nothing but source code changes.</summary>
    public void DismissUnlessOnlyCode(IEnumerable<string>? changed)
    {
        if (
            changed?.All(file => Path.GetExtension(file) is ".cs" or ".fs" or ".fsi" or ".vb" or ".razor" or ".cshtml")
            != true
        )
        {
            Dispose();
        }
    }

    public void Dispose()
    {
        foreach (var sdk in _waiting.Keys)
            Take(sdk)?.Dispose();
    }
}
