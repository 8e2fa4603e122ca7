using System.Collections.Concurrent;
using Microsoft.Build.Framework;
using Microsoft.Build.Logging;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild;

/// <summary>
/// Sends each request its own errors, warnings and important messages, worded as <c>dotnet build</c> words them.
/// It derives from the console logger because MSBuild then knows that it need not make the less important messages at all.
/// </summary>
internal sealed class SubmissionLogger() : ConsoleLogger(LoggerVerbosity.Minimal)
{
    private readonly ConcurrentDictionary<int, int> _requests = new();
    private readonly ConcurrentDictionary<int, bool> _failed = new();

    /// <summary>For a request that fails on work which another request did first, and got the error for.</summary>
    public string? LastError { get; private set; }

    public void Route(int submission, int request) => _requests[submission] = request;

    public bool HasErrors(int request) => _failed.ContainsKey(request);

    public override void Initialize(IEventSource eventSource, int nodeCount) => Initialize(eventSource);

    public override void Initialize(IEventSource eventSource)
    {
        eventSource.ErrorRaised += (_, error) =>
        {
            LastError = Format(
                "error",
                error.File,
                (error.LineNumber, error.ColumnNumber),
                error.Code,
                error.Message,
                error.ProjectFile
            );
            if (Send(error, LastError) is { } request)
                _failed[request] = true;
        };
        eventSource.WarningRaised += (_, warning) =>
            Send(
                warning,
                Format(
                    "warning",
                    warning.File,
                    (warning.LineNumber, warning.ColumnNumber),
                    warning.Code,
                    warning.Message,
                    warning.ProjectFile
                )
            );
        eventSource.MessageRaised += (_, message) =>
        {
            if (message is { Importance: MessageImportance.High, Message: not null } and not TaskCommandLineEventArgs)
                Send(message, message.Message);
        };
    }

    public override void Shutdown() { }

    private static string Format(
        string severity,
        string? file,
        (int Line, int Column) at,
        string? code,
        string? text,
        string? project
    )
    {
        var place =
            string.IsNullOrEmpty(file) ? "MSBUILD "
            : at.Line == 0 ? $"{file} "
            : at.Column == 0 ? $"{file}({at.Line})"
            : $"{file}({at.Line},{at.Column})";
        return $"{place}: {severity} {code}: {text}{(string.IsNullOrEmpty(project) || project == file || project.EndsWith(".pando", StringComparison.Ordinal) ? "" : $" [{project}]")}";
    }

    private int? Send(BuildEventArgs source, string text)
    {
        if (
            source.BuildEventContext is not { } context
            || !_requests.TryGetValue(context.SubmissionId, out var request)
        )
        {
            return null;
        }
        Program.Send(new Logged(request, text));
        return request;
    }
}
