using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Engine.Running;
using Pando.Engine.Selection;
using Pando.Engine.Workspaces;
using Pando.Features.Checks;
using Pando.Features.Rules;
using Pando.Platform.Files;
using Pando.Reporting;
using Pando.Reporting.Terminal;

namespace Pando.Cli.Commands;

internal static class CheckCommand
{
    private static readonly Option<string[]> Only = Flag.Many(
        "--only",
        "CHECK",
        "Only these checks, by their own names or their tools'. What they need is still built."
    );
    private static readonly Option<string[]> Except = Flag.Many("--except", "CHECK", "All but these checks.");
    private static readonly Option<bool> Failed = Flag.Switch(
        "--failed",
        "Only what failed in the last run, and what was skipped because of it."
    );
    private static readonly Option<bool> Fix = Flag.Switch(
        "--fix",
        "Let formatters and other tools mend what they can."
    );
    private static readonly Option<string?> Manifest = Flag.One(
        "--manifest",
        "FILE",
        "Where to write how each check ended, and where --failed reads it. Default: in .pando/."
    );
    private static readonly Option<bool> NoSkipped = Flag.Switch(
        "--no-skipped",
        "Print no line for a check that is skipped."
    );

    public static Verb Define() =>
        new(
            new Command("check", "Run every quality tool, and report all failures at once.").With([
                Only,
                Except,
                Failed,
                Fix,
                Manifest,
                RunFlags.NoParallel,
                NoSkipped,
                .. SelectionFlags.All,
                .. RunFlags.All,
            ]),
            Run,
            TakesRest: true
        );

    private static int Run(Session session)
    {
        var (flags, running, named) = (
            session.Flags,
            new RunDriver(session),
            OutputFileFlag.Of(session.Flags, Manifest)
        );
        new EarlyRestore(session, keepsLockfiles: !flags.GetValue(Fix)).For(criteria => TasksBehind(session, criteria));
        var workspace = session.Workspace;
        var file = named?.File ?? Path.Join(workspace.Checkout.Root.Folder, StateFolder.Name, CheckManifest.StateName);
        var manifest = new CheckManifest(file, isOneProject: workspace.Projects.Count == 1);
        var rules = new RulesAction(workspace, session.Filter.Select(session.Criteria).ToHashSet(), run =>
            RuleReport.Lines(run, session.WantsJson ? Palette.None : session.Screen.Colours, showsAll: false)
        );
        var catalogue = new CheckCatalog(workspace, rules.Definition);
        var choice = new CheckOptions(
            flags.Listed(Only),
            flags.Listed(Except),
            flags.GetValue(Fix),
            flags.GetValue(Failed) && Recall(session, manifest, catalogue) ? manifest : null
        );
        var edges = new CheckEdges(workspace, catalogue);
        var tasks = new CheckTasks(workspace, edges);
        var planner = new CheckPlanner(
            workspace,
            running.Options(session.Rest) with
            {
                KeepsLockfiles = !choice.Fixes,
            },
            edges,
            tasks,
            choice
        );
        var plan = planner.Plan(
            new CheckSelection(catalogue, edges, tasks, choice).Select(session.Filter, session.Criteria, () =>
                session.Impact
            )
        );

        const string Partial =
            "This run was partial: only what had failed or been skipped ran again. 'pando check' runs everything.";
        var report = new CheckReport(
            session.Screen,
            running.Lines,
            running.Style,
            session.Settings.ShowsSkipped && !flags.GetValue(NoSkipped)
        )
        {
            IsCheck = task => planner.CheckOf(task) is not null,
            GitHub = GitHubOutput.Detect(session.Checkout, session.Screen, session.WantsJson),
            Remarks = choice.Earlier is null ? [] : [Partial],
        };
        if (choice.Earlier is not null && session.WantsJson)
            session.Notices.Progress(Partial);
        var whyEmpty = choice.Earlier is not null
            ? "no selected check failed in the last run, so this partial run is empty"
            : $"no check is {(session.Criteria.ByStatus ? "affected and " : "")}selected";
        return running.Run(plan, report, whyEmpty, result =>
        {
            // A narrowed run must not make --failed forget the failures that it did not look at.
            if (named is null && choice.Earlier is null)
            {
                manifest.KeepUnfinished(
                    catalogue
                        .All.Except(plan.Select(planner.CheckOf).OfType<Check>())
                        .Where(check => !choice.Keeps(check) || !session.Criteria.IsEverything)
                );
            }
            Record(result, planner, manifest);
            if (named is not null)
            {
                named.WriteText(manifest.ToString());
            }
            else if (
                !Disk.Try(() =>
                    new OutputFileFlag(session.Checkout.State.PathOf(CheckManifest.StateName)).WriteText(
                        manifest.ToString()
                    )
                )
            )
            {
                session.Notices.Warn(
                    $"{file} cannot be written, so --failed will not know of this run. Name another file with --manifest."
                );
            }
            report.GitHub?.Annotate(
                report.Shown(result).Where(run => run.Task.Definition.Action != rules || rules.Found is null)
            );
            if (report.GitHub is { } github && rules.Found is { } found)
                RuleReport.Annotate(found, github, session.Checkout);
            report.GitHub?.AddToSummary(report.Markdown("pando check", result));
        });
    }

    /// <summary>The tasks that the chosen checks may run, or wait for.</summary>
    private static IEnumerable<TaskReference> TasksBehind(Session session, SelectionCriteria criteria)
    {
        var selected = session.Filter.Select(criteria).ToHashSet();
        var rules = new RulesAction(session.Workspace, selected, _ => []);
        var choice = new CheckOptions(
            session.Flags.Listed(Only),
            session.Flags.Listed(Except),
            Fixes: false,
            Earlier: null
        );
        var tasks = new ProvisionalTasks(session.Workspace);
        foreach (var check in new CheckCatalog(session.Workspace, rules.Definition).All.Where(choice.Keeps))
        {
            var users = check.Users.Where(selected.Contains).ToList();
            if (users.Count == 0 && check.Users.Count > 0)
                continue;

            string?[] own =
            [
                check.Settings?.Task?.Text ?? check.Definition.Task,
                check.Definition.NeedsCompiler && !check.IsAbsent ? "build" : null,
            ];
            var configured = (check.Settings?.DependsOn ?? []).Select(entry => entry["task"]!.Text!);
            var awaited = check.Definition.DependsOn.Select(dependency => dependency.Target).Concat(configured);
            foreach (
                var mention in own.OfType<string>()
                    .Concat(awaited)
                    .SelectMany(name => tasks.Named(name.TrimStart('^'), users))
            )
            {
                yield return mention;
            }
        }
    }

    /// <summary>Returns whether the last run tells what to run. Where it does not, everything runs, so that no failure is lost.</summary>
    private static bool Recall(Session session, CheckManifest manifest, CheckCatalog catalogue)
    {
        var why =
            !manifest.Read() ? "there is no manifest of an earlier run"
            : manifest.FailedAndGone(catalogue.All).FirstOrDefault() is { } gone
                ? $"'{gone}' failed in the last run, and no check has that name now"
            : null;
        if (why is null)
            return true;
        manifest.Clear();
        session.Notices.Warn($"{why}, so --failed runs every check.");
        return false;
    }

    private static void Record(RunResult result, CheckPlanner planner, CheckManifest manifest)
    {
        foreach (
            var run in result
                .Tasks.OrderBy(run => run.Task.Label.Project, StringComparer.Ordinal)
                .ThenBy(run => run.Task.Phase)
        )
        {
            if (planner.CheckOf(run.Task) is { } check)
                manifest.Set(check, run.Status);
        }
    }
}
