using System.Collections.Concurrent;
using Microsoft.Build.Framework;
using Microsoft.Build.Logging;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild.Building;

/// <summary>
/// Several of pando's requests build at once, each as one MSBuild submission. This logger sends each request its own
/// errors, warnings and important messages. It derives from the console logger because MSBuild then knows that it need
/// not produce the less important messages at all.
/// </summary>
internal sealed class SubmissionLogger() : ConsoleLogger(LoggerVerbosity.Minimal)
{
    private readonly ConcurrentDictionary<int, int> _requestsBySubmission = new();
    private readonly ConcurrentDictionary<int, bool> _requestsWithErrors = new();

    /// <summary>
    /// The latest error of any request. Where two requests share work that fails, MSBuild tells only the first.
    /// </summary>
    public string? LastError { get; private set; }

    /// <summary>From now on, what MSBuild logs for this submission goes to this request.</summary>
    public void Route(int submissionId, int requestId) => _requestsBySubmission[submissionId] = requestId;

    public bool HasErrors(int requestId) => _requestsWithErrors.ContainsKey(requestId);

    public override void Initialize(IEventSource eventSource, int nodeCount) => Initialize(eventSource);

    public override void Initialize(IEventSource eventSource)
    {
        eventSource.ErrorRaised += (_, error) => SendError(error);
        eventSource.WarningRaised += (_, warning) => Send(warning, Diagnostic.FromWarning(warning).ToString());
        eventSource.MessageRaised += (_, message) => SendIfImportant(message);
    }

    public override void Shutdown() { }

    private void SendError(BuildErrorEventArgs error)
    {
        var text = Diagnostic.FromError(error).ToString();
        LastError = text;
        Send(error, text);
        if (FindRequest(error) is { } requestId)
            _requestsWithErrors[requestId] = true;
    }

    private void SendIfImportant(BuildMessageEventArgs message)
    {
        var isImportant = message.Importance == MessageImportance.High && message is not TaskCommandLineEventArgs;
        if (isImportant && message.Message is not null)
            Send(message, message.Message);
    }

    private void Send(BuildEventArgs source, string text)
    {
        if (FindRequest(source) is { } requestId)
            Replies.Send(new LogReply(requestId, text));
    }

    private int? FindRequest(BuildEventArgs source)
    {
        var context = source.BuildEventContext;
        if (context is not null && _requestsBySubmission.TryGetValue(context.SubmissionId, out var requestId))
            return requestId;
        return null;
    }
}
