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

    /// <summary>Null anywhere else. The runner reads its commands on either stream, and JSON must stay alone on its own.</summary>
    public static GitHubOutput? Detect(Checkout checkout, Screen screen, bool printsJson) =>
        Command.Inherited.GetValueOrDefault("GITHUB_ACTIONS") == "true"
            ? new(checkout, printsJson ? screen.WriteErrorLine : screen.WriteLine)
            : null;

    public static string Fold(string title) => $"::group::{Escape(title)}";

    /// <summary>A failure whose output places no error is still annotated, by its name.</summary>
    public void Annotate(IEnumerable<TaskRun> runs)
    {
        var seen = new HashSet<Diagnostic>();
        foreach (var run in runs.Where(run => run.HasFailed))
        {
            var found = Diagnostics.In(run.Output, run.Task.Call.Folder);
            if (!found.Exists(diagnostic => diagnostic.IsError))
            {
                found.Add(
                    new(null, 0, 0, IsError: true, $"{run.Task} failed{(run.Reason is null ? "" : $": {run.Reason}")}")
                );
            }
            foreach (var diagnostic in found.Where(seen.Add))
            {
                Annotate(
                    run.Task.Label.Text,
                    diagnostic with
                    {
                        IsError = diagnostic.IsError && run.Status == RunStatus.Error,
                    }
                );
            }
        }
    }

    public void Annotate(string title, Diagnostic diagnostic)
    {
        var file = diagnostic.File is null ? null : checkout.Top.Relative(diagnostic.File).Value;
        (string Name, string? Value)[] properties =
        [
            ("file", file),
            ("line", diagnostic.Line > 0 ? $"{diagnostic.Line}" : null),
            ("col", diagnostic.Column > 0 ? $"{diagnostic.Column}" : null),
            ("title", title),
        ];
        var written = properties
            .Where(property => property.Value is not null)
            .Select(property => $"{property.Name}={Escape(property.Value!).Replace(":", "%3A").Replace(",", "%2C")}");
        writeLine(
            $"::{(diagnostic.IsError ? "error" : "warning")} {string.Join(',', written)}::{Escape(diagnostic.Message)}"
        );
    }

    public void AddToSummary(string markdown)
    {
        if (
            Command.Inherited.GetValueOrDefault("GITHUB_STEP_SUMMARY") is [_, ..] file
            && !Disk.Try(() => File.AppendAllText(file, markdown + "\n"))
        )
        {
            checkout.Notices.Warn($"the job summary cannot be written to {file}.");
        }
    }

    private static string Escape(string text) => text.Replace("%", "%25").Replace("\r", "%0D").Replace("\n", "%0A");
}
