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

/// <summary>
/// <c>pando rules</c>: checks the architecture rules. Some rules read compiled code, so it first builds the projects
/// that those need. A baseline is a file of known violations, which do not fail the command.
/// </summary>
internal static class RulesCommand
{
    private static readonly Option<string[]> Rule = Flag.CreateRepeatable(
        "--rule",
        "ID",
        "Only these rules: an id, a built-in name, or a number in the list."
    );
    private static readonly Option<string?> SarifFile = Flag.CreateSingle(
        "--sarif",
        "FILE",
        "Also write the violations as SARIF 2.1.0."
    );
    private static readonly Option<string?> BaselineFile = Flag.CreateSingle(
        "--baseline",
        "FILE",
        "Fail only on violations that this file does not have, and list those that are gone."
    );
    private static readonly Option<string?> NewBaselineFile = Flag.CreateSingle(
        "--write-baseline",
        "FILE",
        "Record today's violations in this file."
    );

    public static CommandDefinition Define() =>
        new("rules", "Test the workspace against its rules. --verbose shows passes too.", Run)
        {
            Flags =
            [
                Rule,
                SarifFile,
                BaselineFile,
                NewBaselineFile,
                .. SelectionFlags.All,
                .. RunFlags.KeyFlags,
                RunFlags.Parallelism,
                GlobalFlags.Json,
            ],
        };

    private static int Run(Session session)
    {
        // The restore may replace the session's workspace, so the rules and the selection are read again after it.
        new EarlyRestore(session, keepsLockfiles: true).Run(criteria => FindNeededBuilds(session, criteria));
        var workspace = session.Workspace;
        var sarif = OutputFileFlag.Read(session.Flags, SarifFile);
        var baselineToWrite = OutputFileFlag.Read(session.Flags, NewBaselineFile);
        var ruleNames = session.Flags.GetList(Rule);

        // With --write-baseline, the run is judged by the baseline that it records, and --baseline is ignored.
        var baseline = baselineToWrite is null ? ReadBaseline(session) : null;
        var rules = RuleSet.Read(workspace, ruleNames);
        var selected = session.SelectProjects().ToHashSet();

        using var interruption = Interruption.Register();
        var cancellation = interruption.Token;
        rules.Prepare(cancellation);
        var failedToBuild = Build(session, rules.GetProjectsToBuild(selected));
        if (cancellation.IsCancellationRequested)
            return RunResult.InterruptedExitCode;

        var outcomes = rules.Evaluate(selected, failedToBuild, cancellation);
        var run = new RuleRun(workspace, outcomes, isEveryRule: ruleNames.Count == 0);
        if (cancellation.IsCancellationRequested)
            return RunResult.InterruptedExitCode;

        if (baselineToWrite is not null)
            baseline = RecordBaseline(session, run, baselineToWrite);
        if (baseline is not null)
            run.ApplyBaseline(baseline);

        sarif?.WriteJson(json => Sarif.Write(json, run, session.Checkout));
        Show(session, run, hasProjects: selected.Count > 0);
        return run.ExitCode;
    }

    private static IEnumerable<TaskReference> FindNeededBuilds(Session session, SelectionCriteria criteria)
    {
        var rules = RuleSet.Read(session.Workspace, session.Flags.GetList(Rule));
        var selected = session.Filter.Select(criteria).ToHashSet();
        return rules.GetProjectsToBuild(selected).Select(project => new TaskReference(project, "build"));
    }

    /// <returns>The projects whose build did not pass.</returns>
    private static HashSet<Project> Build(Session session, List<Project> projects)
    {
        if (projects.Count == 0)
            return [];

        var builds = projects.Select(project => session.Workspace.Tasks.Find(project, "build")).OfType<ProjectTask>();
        using var result = RunDriver.CreateAndPrefetch(session).RunQuietly([.. builds]);
        return [.. result.Tasks.Where(run => run.Status != RunStatus.Ok).Select(run => run.Task.Project)];
    }

    private static Baseline? ReadBaseline(Session session)
    {
        var file = session.Flags.GetValue(BaselineFile) ?? session.Settings.BaselineFile;
        return file is null ? null : Baseline.Read(file);
    }

    /// <summary>The file is updated, not replaced: a narrowed run must not forget what it did not look at.</summary>
    private static Baseline RecordBaseline(Session session, RuleRun run, OutputFileFlag destination)
    {
        var hasContent = FileStamp.ReadTarget(destination.File) is { IsFile: true, Size: > 0 };
        var earlier = hasContent ? Baseline.Read(destination.File) : Baseline.Empty;
        var baseline = earlier.CreateUpdated(run.Outcomes, run.WasEvaluated);
        destination.WriteJson(baseline.Write);

        var violations = Phrases.FormatCount(baseline.Violations.Count, "violation");
        session.Notices.Progress($"recorded {violations} in {session.Flags.GetValue(NewBaselineFile)}");
        return baseline;
    }

    private static void Show(Session session, RuleRun run, bool hasProjects)
    {
        if (!hasProjects)
            session.ReportEmpty(ListCommand.ExplainEmpty(session));

        var screen = session.Screen;
        var showsPasses = session.Notices.Level == LogLevel.Debug;
        if (session.WantsJson)
            screen.WriteJson(json => RuleReport.WriteJson(json, run));
        else if (hasProjects || run.ExitCode != 0)
            screen.WriteLines(RuleReport.Format(run, screen.Colours, showsPasses));

        if (GitHubOutput.Detect(session.Checkout, screen, session.WantsJson) is { } github)
            RuleReport.Annotate(run, github, session.Checkout);
    }
}
