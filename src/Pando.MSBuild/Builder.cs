using Microsoft.Build.Evaluation;
using Microsoft.Build.Execution;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild;

/// <summary>Builds one project a request. Requests for one target share one MSBuild session, and so its nodes and evaluations.</summary>
internal sealed class Builder : IDisposable
{
    private readonly SubmissionLogger _logger = new();
    private readonly List<Task> _pending = [];
    private string? _session;
    private ProjectCollection? _collection;

    public void Start(BuildRequest request)
    {
        if (request.Target == BuildRequest.Rest)
        {
            Leave();
            Program.Send(new Finished(request.Id, Succeeded: true));
            return;
        }

        var restoring = request.Target == BuildRequest.Restore;
        var properties = request.Properties.ToDictionary(
            pair => pair.Key,
            string? (pair) => pair.Value,
            StringComparer.OrdinalIgnoreCase
        );
        var flags = BuildRequestDataFlags.None;
        if (restoring)
        {
            // As MSBuild's own -restore does: nothing evaluated before the packages arrived may be used after.
            properties["MSBuildRestoreSessionId"] = Guid.NewGuid().ToString();
            properties["MSBuildIsRestoring"] = "true";
            flags =
                BuildRequestDataFlags.ClearCachesAfterBuild
                | BuildRequestDataFlags.SkipNonexistentTargets
                | BuildRequestDataFlags.IgnoreMissingEmptyAndInvalidImports
                | BuildRequestDataFlags.FailOnUnresolvedSdk;
        }

        // MSBuild tells a project's builds apart by their properties, so only a restore needs a session of its own.
        Enter(restoring ? properties["MSBuildRestoreSessionId"]! : request.Target, request.Nodes);
        if (restoring && request.Nodes == 1)
            RestoreHeadStart.Give(request.Project, properties, _collection!);
        var targets = request.Target.Split(';', StringSplitOptions.RemoveEmptyEntries);
        var submission = BuildManager.DefaultBuildManager.PendBuildRequest(
            new BuildRequestData(request.Project, properties, null, targets, null, flags)
        );
        var done = new TaskCompletionSource();
        _pending.Add(done.Task);
        _logger.Route(submission.SubmissionId, request.Id);
        submission.ExecuteAsync(
            _ =>
            {
                var result = submission.BuildResult!;
                var succeeded = result.OverallResult == BuildResultCode.Success;
                if (!succeeded && !_logger.HasErrors(request.Id))
                {
                    Program.Send(
                        new Logged(
                            request.Id,
                            result.Exception?.Message
                                ?? _logger.LastError
                                ?? $"{request.Project} : error : the build failed."
                        )
                    );
                }
                Program.Send(new Finished(request.Id, succeeded));
                done.SetResult();
            },
            null
        );
    }

    public void Dispose() => Leave();

    private void Enter(string session, int nodes)
    {
        if (session == _session)
            return;
        Leave();
        _session = session;

        // A collection of its own, so that each session reads the project files as they are now.
        BuildManager.DefaultBuildManager.BeginBuild(
            new BuildParameters(_collection = new())
            {
                Loggers = [_logger],
                MaxNodeCount = nodes,
                EnableNodeReuse = false,
                ResetCaches = true,
            }
        );
    }

    private void Leave()
    {
        Task.WaitAll([.. _pending]);
        _pending.Clear();
        if (_session is not null)
            BuildManager.DefaultBuildManager.EndBuild();
        _session = null;
    }
}
