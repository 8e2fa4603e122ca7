using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Engine.Running;
using Pando.Engine.Selection;
using Pando.Engine.Workspaces;
using Pando.Features.Checks;
using Pando.Features.Rules;
using Pando.Reporting;
using Pando.Reporting.Terminal;

namespace Pando.Cli.Commands;

/// <summary>
/// <c>pando check</c>: runs every quality tool, such as a compiler, a formatter or a linter. Each check is planned as a
/// task. How each ended is saved in a file, the manifest, so that <c>--failed</c> can make a partial run of only what
/// failed or was skipped.
/// </summary>
internal static class CheckCommand
{
    private const string PartialRunRemark =
        "This run was partial: only what had failed or been skipped ran again. 'pando check' runs everything.";

    private static readonly Option<string[]> Only = Flag.CreateRepeatable(
        "--only",
        "CHECK",
        "Only these checks, by their own names or their tools'. What they need is still built."
    );
    private static readonly Option<string[]> Except = Flag.CreateRepeatable(
        "--except",
        "CHECK",
        "All but these checks."
    );
    private static readonly Option<bool> Failed = Flag.CreateSwitch(
        "--failed",
        "Only what failed in the last run, and what was skipped because of it."
    );
    private static readonly Option<bool> Fix = Flag.CreateSwitch(
        "--fix",
        "Let formatters and other tools fix what they can."
    );
    private static readonly Option<string?> Manifest = Flag.CreateSingle(
        "--manifest",
        "FILE",
        "Where to write how each check ended, and where --failed reads it. Default: in .pando/."
    );
    private static readonly Option<bool> NoSkipped = Flag.CreateSwitch(
        "--no-skipped",
        "Print no line for a check that is skipped."
    );

    public static CommandDefinition Define() =>
        new("check", "Run every quality tool, and report all failures at once.", Run)
        {
            Flags =
            [
                Only,
                Except,
                Failed,
                Fix,
                Manifest,
                RunFlags.NoParallel,
                NoSkipped,
                .. SelectionFlags.All,
                .. RunFlags.All,
            ],
            TakesTrailingArguments = true,
        };

    private static int Run(Session session)
    {
        var flags = session.Flags;
        var fixes = flags.GetValue(Fix);
        var driver = RunDriver.CreateAndPrefetch(session);
        var manifestFlag = OutputFileFlag.Read(flags, Manifest);
        new EarlyRestore(session, keepsLockfiles: !fixes).Run(criteria => FindNeededTasks(session, criteria));

        var workspace = session.Workspace;
        var history = new CheckHistory(session, manifestFlag);
        var rules = CreateRulesAction(session);
        var catalog = CheckCatalog.Load(workspace, rules.Definition);
        var only = flags.GetList(Only);
        var except = flags.GetList(Except);
        var lastRun = flags.GetValue(Failed) ? history.ReadLastRun(catalog) : null;
        var options = new CheckOptions(only, except, fixes, lastRun);

        var edges = new CheckEdges(workspace, catalog);
        var tasks = new CheckTasks(workspace, edges);
        var planOptions = driver.CreatePlanOptions(session.TrailingArguments) with { KeepsLockfiles = !fixes };
        var planner = new CheckPlanner(workspace, planOptions, edges, tasks, options);
        var selection = new CheckSelection(catalog, edges, tasks, options);
        var plan = planner.Plan(selection.Select(session.Filter, session.Criteria, () => session.Impact));

        var isPartial = lastRun is not null;
        var report = CreateReport(session, driver, planner, isPartial);
        if (isPartial && session.WantsJson)
            session.Notices.Progress(PartialRunRemark);

        return driver.Run(plan, report, ExplainEmpty(session, isPartial), afterRun: result =>
        {
            // A partial run has loaded the whole manifest, and so has the earlier failures already.
            if (!isPartial)
                history.KeepEarlierFailures(catalog, plan.Select(planner.FindCheck).OfType<Check>(), options);
            history.Record(result, planner);
            ReportToGitHub(session, report, rules, result);
        });
    }

    /// <summary>The action of the check that runs the architecture rules.</summary>
    public static RulesAction CreateRulesAction(Session session)
    {
        var selected = session.Filter.Select(session.Criteria).ToHashSet();
        var colours = session.WantsJson ? Palette.None : session.Screen.Colours;
        var ruleSet = RuleSet.Read(session.Workspace, requestedNames: []);
        return new RulesAction(session.Workspace, ruleSet, selected, run =>
            RuleReport.Format(run, colours, showsPasses: false)
        );
    }

    private static CheckReport CreateReport(Session session, RunDriver driver, CheckPlanner planner, bool isPartial)
    {
        var showsSkipped = session.Settings.ShowsSkipped && !session.Flags.GetValue(NoSkipped);
        return new CheckReport(session.Screen, driver.Lines, driver.OutputStyle, showsSkipped)
        {
            IsCheck = task => planner.FindCheck(task) is not null,
            GitHub = GitHubOutput.Detect(session.Checkout, session.Screen, session.WantsJson),
            Remarks = isPartial ? [PartialRunRemark] : [],
        };
    }

    private static string ExplainEmpty(Session session, bool isPartial)
    {
        if (isPartial)
            return "no selected check failed in the last run, so this partial run is empty";
        return session.Criteria.FiltersByStatus ? "no check is affected and selected" : "no check is selected";
    }

    private static void ReportToGitHub(Session session, CheckReport report, RulesAction rules, RunResult result)
    {
        var github = report.GitHub;
        if (github is null)
            return;

        // Rules know the file and line of each violation, so their log need not be searched for them.
        var ruleRun = rules.Result;
        github.Annotate(
            report.GetShownRuns(result).Where(run => run.Task.Definition.Action != rules || ruleRun is null)
        );
        if (ruleRun is not null)
            RuleReport.Annotate(ruleRun, github, session.Checkout);
        github.AddToSummary(report.FormatMarkdown("pando check", result));
    }

    /// <summary>The tasks that the chosen checks may run or wait for. Their projects must be restored.</summary>
    private static IEnumerable<TaskReference> FindNeededTasks(Session session, SelectionCriteria criteria)
    {
        var selected = session.Filter.Select(criteria).ToHashSet();
        var ruleSet = RuleSet.Read(session.Workspace, requestedNames: []);

        // The catalog needs this action's definition. The action itself never runs.
        var rules = new RulesAction(session.Workspace, ruleSet, selected, formatReport: _ => []);
        var only = session.Flags.GetList(Only);
        var options = new CheckOptions(only, session.Flags.GetList(Except), RunsFixes: false, PreviousRun: null);
        var tasks = new ProvisionalTasks(session.Workspace);

        var needed = new List<TaskReference>();
        foreach (var check in CheckCatalog.Load(session.Workspace, rules.Definition).All.Where(options.Includes))
        {
            var projects = check.CheckedProjects.Where(selected.Contains).ToList();
            var isWorkspaceWide = check.CheckedProjects.Count == 0;
            if (projects.Count == 0 && !isWorkspaceWide)
                continue;

            foreach (var name in GetTaskNames(check))
                needed.AddRange(tasks.ListCandidates(name.TrimStart('^'), projects));
        }

        return needed;
    }

    /// <summary>
    /// Lists the task that a check runs, if any, and those that it waits for, as <c>dependsOn</c> would name them.
    /// </summary>
    private static IEnumerable<string> GetTaskNames(Check check)
    {
        var ownTask = check.Settings?.Task?.Text ?? check.Definition.TaskName;
        if (ownTask is not null)
            yield return ownTask;
        if (check.Definition.NeedsCompiler && !check.IsAbsent)
            yield return "build";

        foreach (var dependency in check.Definition.DependsOn)
            yield return dependency.Target;
        foreach (var entry in check.Settings?.DependsOn ?? [])
            yield return entry["task"]!.Text!;
    }
}
