using Pando.Engine.Running;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>What GitHub Actions shows beside the log: folded groups, annotations, and the job's summary.</summary>
/// <param name="checkout">The files that annotations point into.</param>
/// <param name="writeLine">Prints a workflow command.</param>
internal sealed class GitHubOutput(Checkout checkout, Action<string> writeLine)
{
    public const string EndFold = "::endgroup::";

    /// <summary>
    /// Null outside GitHub Actions. The runner reads its commands on either stream, so they go to standard error when
    /// standard output holds JSON.
    /// </summary>
    public static GitHubOutput? Detect(Checkout checkout, Screen screen, bool printsJson)
    {
        if (Command.InheritedVariables.GetValueOrDefault("GITHUB_ACTIONS") != "true")
            return null;
        return new GitHubOutput(checkout, printsJson ? screen.WriteErrorLine : screen.WriteLine);
    }

    public static string StartFold(string title) => $"::group::{Escape(title)}";

    /// <summary>Annotates the errors and warnings in the output of each failed task, each one once.</summary>
    public void Annotate(IEnumerable<TaskRun> runs)
    {
        var annotated = new HashSet<Diagnostic>();
        foreach (var run in runs.Where(run => run.HasFailed))
        {
            foreach (var diagnostic in FindDiagnostics(run))
            {
                // A task that is allowed to fail gives only warnings.
                var isError = diagnostic.IsError && run.Status == RunStatus.Error;
                if (annotated.Add(diagnostic))
                    Annotate(run.Task.Label.Text, diagnostic with { IsError = isError });
            }
        }
    }

    /// <summary>Prints the workflow command that shows one diagnostic at its file and line.</summary>
    public void Annotate(string title, Diagnostic diagnostic)
    {
        var properties = new List<string>();
        if (diagnostic.File is not null)
            properties.Add($"file={EscapeProperty(checkout.RepositoryRoot.ToRelative(diagnostic.File).Value)}");
        if (diagnostic.Line > 0)
            properties.Add($"line={diagnostic.Line}");
        if (diagnostic.Column > 0)
            properties.Add($"col={diagnostic.Column}");
        properties.Add($"title={EscapeProperty(title)}");

        var level = diagnostic.IsError ? "error" : "warning";
        writeLine($"::{level} {string.Join(',', properties)}::{Escape(diagnostic.Message)}");
    }

    public void AddToSummary(string markdown)
    {
        var file = Command.InheritedVariables.GetValueOrDefault("GITHUB_STEP_SUMMARY");
        if (string.IsNullOrEmpty(file))
            return;

        var isWritten = Disk.Try(() => File.AppendAllText(file, markdown + "\n"));
        if (!isWritten)
            checkout.Notices.Warn($"the job summary cannot be written to {file}.");
    }

    /// <summary>
    /// The diagnostics in a failed task's output. If none is an error, one is added that says that the task failed.
    /// </summary>
    private static List<Diagnostic> FindDiagnostics(TaskRun run)
    {
        var found = DiagnosticParser.Parse(run.Output, run.Task.Call.Folder);
        if (!found.Exists(diagnostic => diagnostic.IsError))
        {
            var message = run.Reason is null ? $"{run.Task} failed" : $"{run.Task} failed: {run.Reason}";
            found.Add(new Diagnostic(File: null, Line: 0, Column: 0, IsError: true, message));
        }

        return found;
    }

    private static string Escape(string text) => text.Replace("%", "%25").Replace("\r", "%0D").Replace("\n", "%0A");

    private static string EscapeProperty(string text) => Escape(text).Replace(":", "%3A").Replace(",", "%2C");
}
