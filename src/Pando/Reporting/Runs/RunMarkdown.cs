using System.Net;
using Pando.Engine.Running;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Runs;

/// <summary>
/// Writes a run as Markdown, for a CI job's summary or a pull request: a table of the tasks, and the end of each
/// failure's log. It stays small, since both places limit the size.
/// </summary>
internal static class RunMarkdown
{
    private const int MaxRows = 200;
    private const int MaxFailures = 10;
    private const int MaxLogLines = 40;
    private const int MaxLineLength = 300;
    private const string SpecialCharacters = "\\`*_[]<>|&~$#!@";

    /// <param name="title">The command.</param>
    /// <param name="noun">What the second column holds: <c>Task</c> or <c>Check</c>.</param>
    /// <param name="runs">In the order to show them. The failures go first.</param>
    public static string Format(string title, string noun, IReadOnlyList<TaskRun> runs)
    {
        var counts = runs.CountBy(NameOutcome).Select(count => $"{count.Value:N0} {count.Key}");
        List<string> lines = [$"### {Escape(title)}: {string.Join(", ", counts.DefaultIfEmpty("nothing to run"))}"];
        if (runs.Count > 0)
        {
            lines.AddRange(["", $"| | {noun} | Project | Result |", "|---|---|---|---|"]);
            lines.AddRange(runs.OrderBy(GetRank).Take(MaxRows).Select(FormatRow));
        }

        if (runs.Count > MaxRows)
            lines.AddRange(["", $"And {runs.Count - MaxRows:N0} more."]);
        foreach (var run in runs.Where(run => run.HasFailed).Take(MaxFailures))
            lines.AddRange(FormatLog(run));

        return string.Join('\n', lines) + "\n";
    }

    /// <summary>Failures come first, and skipped tasks last.</summary>
    private static int GetRank(TaskRun run)
    {
        if (run.HasFailed)
            return 0;
        return run.Status == RunStatus.Skip ? 2 : 1;
    }

    private static string FormatRow(TaskRun run)
    {
        var label = run.Task.Label;
        var project = label.Project ?? TaskId.WorkspaceName;
        var outcome = new TaskLines(Palette.None, impact: null).FormatOutcome(run);
        return $"| {GetEmoji(run)} | {Escape(label.Task)} | {Escape(project)} | {Escape(outcome)} |";
    }

    private static string NameOutcome(TaskRun run) =>
        run.Status switch
        {
            RunStatus.Ok => run.IsHit ? "cached" : "passed",
            RunStatus.Error => "failed",
            RunStatus.Warn => "allowed to fail",
            RunStatus.Skip => "skipped",
            var other => Phrases.ToKeyword(other),
        };

    private static string GetEmoji(TaskRun run) =>
        run.Status switch
        {
            RunStatus.Ok => "✅",
            RunStatus.Error => "❌",
            RunStatus.Warn => "⚠️",
            _ => "➖",
        };

    /// <summary>Leaves nothing in the text that Markdown or HTML would act on.</summary>
    private static string Escape(string text) => string.Concat(Palette.MakePrintable(text).Select(Escape));

    private static string Escape(char letter) => SpecialCharacters.Contains(letter) ? $"&#{(int)letter};" : $"{letter}";

    /// <summary>The last lines of a task's output, folded.</summary>
    private static string[] FormatLog(TaskRun run)
    {
        var last = new Queue<string>();
        run.Output.ReadLines(line =>
        {
            last.Enqueue(Palette.MakePrintable(line.Length > MaxLineLength ? line[..MaxLineLength] + "…" : line));
            if (last.Count > MaxLogLines)
                last.Dequeue();
        });

        // The code fence must be longer than any run of backticks in the log, or the log could close it.
        var fence = "```";
        while (last.Any(line => line.Contains(fence, StringComparison.Ordinal)))
            fence += "`";
        return
        [
            "",
            $"<details><summary>{WebUtility.HtmlEncode(Palette.MakePrintable(run.Task.Label.Text))}</summary>",
            "",
            fence + "text",
            .. last,
            fence,
            "",
            "</details>",
        ];
    }
}
