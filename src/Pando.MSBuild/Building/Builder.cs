using Microsoft.Build.Evaluation;
using Microsoft.Build.Execution;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild.Building;

/// <summary>
/// Builds one project for each request from pando. A session is the time between MSBuild's <c>BeginBuild</c> and
/// <c>EndBuild</c>. Consecutive requests for the same target run side by side in one session, and so share its nodes
/// (build processes) and evaluations. A request for another target waits for them, and starts a new session.
/// </summary>
internal sealed class Builder : IDisposable
{
    private const BuildRequestDataFlags RestoreFlags =
        BuildRequestDataFlags.ClearCachesAfterBuild
        | BuildRequestDataFlags.SkipNonexistentTargets
        | BuildRequestDataFlags.IgnoreMissingEmptyAndInvalidImports
        | BuildRequestDataFlags.FailOnUnresolvedSdk;

    private readonly SubmissionLogger _logger = new();
    private readonly List<Task> _pendingBuilds = [];
    private string? _sessionName;
    private ProjectCollection? _collection;

    /// <summary>Starts the build without waiting for it. The reply is sent when the build ends.</summary>
    public void Start(BuildRequest request)
    {
        if (request.Target == BuildRequest.EndSession)
        {
            EndSession();
            Replies.Send(new FinishedReply(request.Id, Succeeded: true));
        }
        else if (request.Target == BuildRequest.Restore)
        {
            StartRestore(request);
        }
        else
        {
            UseSession(request.Target, request.Nodes);
            Submit(request, CopyProperties(request), BuildRequestDataFlags.None);
        }
    }

    public void Dispose() => EndSession();

    private static Dictionary<string, string?> CopyProperties(BuildRequest request)
    {
        var properties = new Dictionary<string, string?>(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in request.Properties)
            properties.Add(name, value);
        return properties;
    }

    /// <summary>
    /// Each restore has a session of its own, as with MSBuild's <c>-restore</c>. Nothing that was evaluated before the
    /// packages arrived may be used afterwards.
    /// </summary>
    private void StartRestore(BuildRequest request)
    {
        var sessionName = Guid.NewGuid().ToString();
        var properties = CopyProperties(request);
        properties["MSBuildRestoreSessionId"] = sessionName;
        properties["MSBuildIsRestoring"] = "true";

        UseSession(sessionName, request.Nodes);

        // A single node would evaluate the projects one by one. UseSession has just set the collection.
        if (request.Nodes == 1)
            RestorePreloader.Preload(request.Project, properties, _collection!);
        Submit(request, properties, RestoreFlags);
    }

    private void Submit(BuildRequest request, Dictionary<string, string?> properties, BuildRequestDataFlags flags)
    {
        var targets = request.Target.Split(';', StringSplitOptions.RemoveEmptyEntries);
        var data = new BuildRequestData(
            request.Project,
            properties,
            toolsVersion: null,
            targets,
            hostServices: null,
            flags
        );
        var submission = BuildManager.DefaultBuildManager.PendBuildRequest(data);

        var done = new TaskCompletionSource();
        _pendingBuilds.Add(done.Task);
        _logger.Route(submission.SubmissionId, request.Id);
        submission.ExecuteAsync(
            _ =>
            {
                SendResult(request, submission.BuildResult!);
                done.SetResult();
            },
            context: null
        );
    }

    private void SendResult(BuildRequest request, BuildResult result)
    {
        var succeeded = result.OverallResult == BuildResultCode.Success;

        // A failure needs an error in its log. If two requests share work that fails, MSBuild tells only the first.
        if (!succeeded && !_logger.HasErrors(request.Id))
        {
            var fallback = $"{request.Project} : error : the build failed.";
            Replies.Send(new LogReply(request.Id, result.Exception?.Message ?? _logger.LastError ?? fallback));
        }

        Replies.Send(new FinishedReply(request.Id, succeeded));
    }

    /// <summary>Stays in the current session if it has this name. Otherwise ends it, and begins a new one.</summary>
    private void UseSession(string name, int nodes)
    {
        if (name == _sessionName)
            return;

        EndSession();
        _sessionName = name;

        // With a new collection, the session reads the project files as they are now.
        _collection = new ProjectCollection();
        var parameters = new BuildParameters(_collection)
        {
            Loggers = [_logger],
            MaxNodeCount = nodes,
            EnableNodeReuse = false,
            ResetCaches = true,
        };
        BuildManager.DefaultBuildManager.BeginBuild(parameters);
    }

    private void EndSession()
    {
        Task.WaitAll([.. _pendingBuilds]);
        _pendingBuilds.Clear();
        if (_sessionName is not null)
            BuildManager.DefaultBuildManager.EndBuild();
        _sessionName = null;
    }
}
