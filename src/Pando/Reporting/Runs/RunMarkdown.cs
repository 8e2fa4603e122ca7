using System.Net;
using Pando.Engine.Running;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Runs;

/// <summary>A run as Markdown, for a job's summary or a pull request. It stays small, since both have a limit.</summary>
internal static class RunMarkdown
{
    private const int MostRows = 200;
    private const int MostFailures = 10;
    private const int MostLines = 40;
    private const int LongestLine = 300;

    /// <param name="title">The command.</param>
    /// <param name="noun">What the second column holds: <c>Task</c> or <c>Check</c>.</param>
    /// <param name="runs">In the order to show them. The failures go first.</param>
    public static string Of(string title, string noun, IReadOnlyList<TaskRun> runs)
    {
        var (lines, failed) = (new TaskLines(Palette.None, null), runs.Where(run => run.HasFailed).ToList());
        var counts = runs.CountBy(Outcome)
            .Select(count => $"{count.Value:N0} {count.Key}")
            .DefaultIfEmpty("nothing to run");
        var rows = runs.OrderBy(run =>
                run.HasFailed ? 0
                : run.Status == RunStatus.Skip ? 2
                : 1
            )
            .Take(MostRows)
            .Select(run =>
                $"| {Sign(run)} | {Text(run.Task.Label.Task)} | {Text(run.Task.Label.Project ?? TaskId.Workspace)} | {Text(lines.Ending(run))} |"
            );
        return string.Join(
            '\n',
            [
                $"### {Text(title)}: {string.Join(", ", counts)}",
                .. runs.Count == 0
                    ? Array.Empty<string>()
                    : ["", $"| | {noun} | Project | Result |", "|---|---|---|---|", .. rows],
                .. runs.Count > MostRows ? ["", $"And {runs.Count - MostRows:N0} more."] : Array.Empty<string>(),
                .. failed.Take(MostFailures).SelectMany(Details),
                "",
            ]
        );
    }

    private static string Outcome(TaskRun run) =>
        run.Status switch
        {
            RunStatus.Ok => run.IsHit ? "cached" : "passed",
            RunStatus.Error => "failed",
            RunStatus.Warn => "allowed to fail",
            RunStatus.Skip => "skipped",
            var other => Phrases.Keyword(other),
        };

    private static string Sign(TaskRun run) =>
        run.Status switch
        {
            RunStatus.Ok => "✅",
            RunStatus.Error => "❌",
            RunStatus.Warn => "⚠️",
            _ => "➖",
        };

    /// <summary>With nothing left in it that Markdown or HTML would act on.</summary>
    private static string Text(string text) =>
        string.Concat(
            Palette
                .Printable(text)
                .Select(letter => "\\`*_[]<>|&~$#!@".Contains(letter) ? $"&#{(int)letter};" : $"{letter}")
        );

    private static string[] Details(TaskRun run)
    {
        var last = new Queue<string>();
        run.Output.ReadLines(line =>
        {
            last.Enqueue(Palette.Printable(line.Length > LongestLine ? line[..LongestLine] + "…" : line));
            if (last.Count > MostLines)
                last.Dequeue();
        });

        // A fence ends only at one that is at least as long.
        var fence = "```";
        while (last.Any(line => line.Contains(fence, StringComparison.Ordinal)))
            fence += "`";
        return
        [
            "",
            $"<details><summary>{WebUtility.HtmlEncode(Palette.Printable(run.Task.Label.Text))}</summary>",
            "",
            fence + "text",
            .. last,
            fence,
            "",
            "</details>",
        ];
    }
}
