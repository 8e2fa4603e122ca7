using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Reporting.Runs;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>What <c>check</c> prints: each tool's output in its order, the failures again, and then a line for each check and project.</summary>
internal sealed class CheckReport(Screen screen, TaskLines lines, string? style, bool showsSkipped)
    : RunReport(screen, lines, style, showsSkipped)
{
    private const int MostNamed = 4;

    /// <summary>Tells a check from a task that runs only because one needs it.</summary>
    public required Func<PlannedTask, bool> IsCheck { get; init; }

    public GitHubOutput? GitHub { get; init; }

    /// <summary>What to say below the counts.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];

    /// <summary>In the order of their output. A task that a check needed is worth a line only if it failed.</summary>
    public List<TaskRun> Shown(RunResult result) =>
        [
            .. result
                .Tasks.Where(run =>
                    IsCheck(run.Task)
                        ? ShowsSkipped || run.Status != RunStatus.Skip
                        : run.HasFailed || run.Status == RunStatus.Cancelled
                )
                .OrderBy(run => run.Task.Phase)
                .ThenBy(run => run.Task.Label.Task, StringComparer.Ordinal)
                .ThenBy(run => run.Task.Label.Project, StringComparer.Ordinal),
        ];

    public override string Markdown(string title, RunResult result) =>
        RunMarkdown.Of(Remarks.Count == 0 ? title : $"{title} --failed (partial)", "Check", Shown(result));

    public override void Summarize(RunResult result, TimeSpan elapsed)
    {
        var (runs, table) = (Shown(result), new Table());
        RepeatFailures(runs);

        // The failures come last, where the eye is.
        foreach (
            var same in runs.OrderBy(run =>
                    run.HasFailed ? 2
                    : run.Status == RunStatus.Skip ? 0
                    : 1
                )
                .GroupBy(run => run.Status == RunStatus.Skip ? $"{run.Task.Label.Task} {run.Reason}" : (object)run)
        )
        {
            var (first, names) = (
                same.First(),
                same.Select(run => Palette.Printable(run.Task.Label.Project ?? TaskId.Workspace) + Lines.Status(run))
                    .ToList()
            );
            var projects = Phrases.Few(names, MostNamed);
            var name = $"{Lines.Mark(first)} {Screen.Colours.Bold(Palette.Printable(first.Task.Label.Task))}";
            table.Add(
                name,
                names.Count == 1 ? projects : Phrases.Count(names.Count, "project"),
                Lines.Ending(first) + (names.Count == 1 ? "" : Screen.Colours.Dim($" ({projects})"))
            );
        }

        Screen.WriteLines([
            "",
            .. table.Lines(Screen.Colours),
            "",
            Counts(
                [.. runs.Union(result.Tasks.Where(run => IsCheck(run.Task)))],
                "check",
                elapsed,
                result.WasInterrupted
            ),
            .. Remarks.Select(Screen.Colours.Yellow),
        ]);
    }

    protected override IRunListener Grouped(IReadOnlyList<PlannedTask> plan) =>
        new OrderedOutput(
            Screen,
            Lines,
            plan,
            task => task.Label.Task == (IsCheck(task) ? CheckNames.Compiler : "build"),
            GitHub
        );
}
