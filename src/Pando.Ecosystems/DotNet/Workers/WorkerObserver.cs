using Pando.Platform.Observing;

namespace Pando.Ecosystems.DotNet.Workers;

/// <summary>
/// Observes a worker and all that it starts. MSBuild changes to a project's folder while it builds that project, which
/// tells apart the builds that share the worker.
/// </summary>
internal sealed class WorkerObserver
{
    private readonly Lock _lock = new();
    private readonly List<Request> _requests = [];

    public WorkerObserver(MSBuildRoles roles) => Observer = new Observer(roles) { OnInterference = NoteInterference };

    public Observer Observer { get; }

    /// <summary>Records what the worker does for a project during one request.</summary>
    /// <param name="observation">Null to record nothing.</param>
    /// <param name="folder">The real path of the project's folder.</param>
    /// <param name="send">Sends the request, and waits for its end.</param>
    /// <returns>Why observing got in the way of that work, or null.</returns>
    public string? Observe(Observation? observation, string folder, Action send)
    {
        var request = new Request(folder);
        lock (_lock)
            _requests.Add(request);
        if (observation is not null)
            Observer.Attach(observation, folder);
        if (Observer.HasMissedProcess)
            observation?.MarkIncomplete("the system refused to start MSBuild under a filter");

        send();
        if (observation is not null)
            Observer.Detach(observation);
        lock (_lock)
            _requests.Remove(request);
        return request.Interference;
    }

    /// <summary>Nothing is stopped, since that would end every other build in the worker too.</summary>
    private bool NoteInterference(string reason, string? origin)
    {
        lock (_lock)
        {
            var requestsOfFolder = _requests.FindAll(request => request.Folder == origin);
            var suspects = requestsOfFolder.Count > 0 ? requestsOfFolder : _requests;
            foreach (var request in suspects)
                request.Interference = reason;
        }

        return false;
    }

    private sealed class Request(string folder)
    {
        public string Folder => folder;

        public string? Interference { get; set; }
    }
}
