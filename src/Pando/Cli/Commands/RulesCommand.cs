using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Engine.Running;
using Pando.Engine.Selection;
using Pando.Engine.Workspaces;
using Pando.Features.Rules;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Reporting;

namespace Pando.Cli.Commands;

internal static class RulesCommand
{
    private static readonly Option<string[]> Rule = Flag.Many(
        "--rule",
        "ID",
        "Only these rules: an id, a built-in name, or a number in the list."
    );
    private static readonly Option<string?> SarifFile = Flag.One(
        "--sarif",
        "FILE",
        "Also write the violations as SARIF 2.1.0."
    );
    private static readonly Option<string?> Known = Flag.One(
        "--baseline",
        "FILE",
        "Fail only on violations that this file does not have, and list those that are gone."
    );
    private static readonly Option<string?> WriteKnown = Flag.One(
        "--write-baseline",
        "FILE",
        "Record today's violations in this file."
    );

    public static Verb Define() =>
        new(
            new Command("rules", "Test the workspace against its rules. --verbose shows passes too.").With([
                Rule,
                SarifFile,
                Known,
                WriteKnown,
                .. SelectionFlags.All,
                .. RunFlags.Keyed,
                RunFlags.Parallelism,
                GlobalFlags.Json,
            ]),
            Run
        );

    private static int Run(Session session)
    {
        new EarlyRestore(session, keepsLockfiles: true).For(criteria => Builds(session, criteria));
        var (flags, screen, workspace) = (session.Flags, session.Screen, session.Workspace);
        var (sarif, recording, chosen) = (
            OutputFileFlag.Of(flags, SarifFile),
            OutputFileFlag.Of(flags, WriteKnown),
            flags.Listed(Rule)
        );
        var baseline =
            recording is null && (flags.GetValue(Known) ?? session.Settings.Baseline) is { } file
                ? Baseline.Read(file)
                : null;
        var (rules, selected) = (new RuleSet(workspace, chosen), session.Select().ToHashSet());

        using var interruption = new Interruption();
        rules.Prepare(interruption.Token);
        var unbuilt = Build(session, rules.MustBeBuilt(selected));
        var run = new RuleRun(
            workspace,
            interruption.Token.IsCancellationRequested ? [] : rules.Judge(selected, unbuilt, interruption.Token),
            isEveryRule: chosen.Count == 0
        );
        if (interruption.Token.IsCancellationRequested)
            return RunResult.Interrupted;
        if (recording is not null)
        {
            // A narrowed run must not forget what it did not look at.
            baseline = (FileHasText(recording.File) ? Baseline.Read(recording.File) : Baseline.Empty).Updated(
                run.Outcomes,
                run.WasJudged
            );
            recording.WriteJson(baseline.Write);
            session.Notices.Progress(
                $"recorded {Phrases.Count(baseline.Violations.Count, "violation")} in {flags.GetValue(WriteKnown)}"
            );
        }

        if (baseline is not null)
            run.Excuse(baseline);
        sarif?.WriteJson(json => Sarif.Write(json, run, session.Checkout));
        if (selected.Count == 0)
            session.SayEmpty(ListCommand.Empty(session));
        if (session.WantsJson)
            screen.WriteJson(json => RuleReport.WriteJson(json, run));
        else if (selected.Count > 0 || run.ExitCode != 0)
            screen.WriteLines(RuleReport.Lines(run, screen.Colours, showsAll: session.Notices.Level == LogLevel.Debug));
        if (GitHubOutput.Detect(session.Checkout, screen, session.WantsJson) is { } github)
            RuleReport.Annotate(run, github, session.Checkout);
        return run.ExitCode;
    }

    private static IEnumerable<TaskReference> Builds(Session session, SelectionCriteria criteria)
    {
        var rules = new RuleSet(session.Workspace, session.Flags.Listed(Rule));
        var selected = session.Filter.Select(criteria).ToHashSet();
        return rules.MustBeBuilt(selected).Select(project => new TaskReference(project, "build"));
    }

    private static bool FileHasText(string file) => FileStamp.Following(file) is { IsFile: true, Size: > 0 };

    /// <summary>Returns the projects that do not build.</summary>
    private static HashSet<Project> Build(Session session, List<Project> projects)
    {
        if (projects.Count == 0)
            return [];
        using var result = new RunDriver(session).RunQuietly([
            .. projects.Select(project => session.Workspace.Tasks.Find(project, "build")).OfType<ProjectTask>(),
        ]);
        return [.. result.Tasks.Where(run => run.Status != RunStatus.Ok).Select(run => run.Task.Project)];
    }
}
