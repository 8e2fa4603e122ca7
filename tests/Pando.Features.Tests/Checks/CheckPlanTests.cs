using Pando.Engine.Changes;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Engine.Selection;
using Pando.Features.Checks;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Tests.Checks;

public class CheckPlanTests
{
    private static readonly CheckOptions Everything = new([], [], false, null);

    /// <summary>Each project has a compiler and tests, which run its tasks, and a formatter with a fix.</summary>
    private readonly FakeRepo _repo = new("app: lib", "lib:") { Adjust = AddChecks };

    [Fact]
    public void A_check_replaces_the_task_that_it_runs()
    {
        var plan = Plan(Everything with { Except = ["formatter"] });

        Assert.Equal(["app:compiler", "app:tests", "lib:compiler", "lib:tests"], GetLabels(plan.Values));
        Assert.Equal("app:build", plan["app:compiler"].Id.Text);
        Assert.Equal(["lib:compiler"], GetLabels(plan["app:compiler"].Dependencies));
    }

    [Fact]
    public void A_check_can_be_chosen_by_the_name_of_its_tool() =>
        Assert.Equal(
            ["app:formatter", "lib:formatter"],
            GetLabels(Plan(Everything with { Only = ["prettier"] }).Values)
        );

    [Fact]
    public void Fixers_come_before_compilers_and_compilers_before_the_rest()
    {
        var plan = Plan(Everything with { RunsFixes = true });

        Assert.Equal(["fix"], plan["app:formatter"].Argv);
        Assert.Equal(-2, plan["app:formatter"].Phase);
        Assert.Equal(0, plan["app:compiler"].Phase);
        Assert.Equal(3, plan["app:tests"].Phase);
        Assert.Contains(plan["lib:compiler"].RunsAfter, task => task.Definition.Name == "after the fixers");
    }

    [Theory]
    [InlineData("false", "format")]
    [InlineData("true", "fix")]
    [InlineData("mend", "mend")]
    public void The_config_chooses_the_fix(string fix, string expectedCommand)
    {
        _repo.Configure($"checks: {{formatter: {{fix: {fix}}}}}");

        Assert.Equal([expectedCommand], Plan(Everything with { RunsFixes = true })["app:formatter"].Argv);
    }

    [Fact]
    public void A_tool_with_a_command_of_its_own_replaces_the_built_in_check()
    {
        _repo.Configure("checks: {prettier: {command: pretty}, compiler: false, tests: false}");

        Assert.Equal(["app:prettier", "lib:prettier"], GetLabels(Plan(Everything).Values));
    }

    [Theory]
    [InlineData("formatter", "app:formatter")]
    [InlineData("^formatter", "lib:formatter")]
    [InlineData("'lib:tests'", "lib:tests")]
    [InlineData("build", "app:compiler")]
    public void DependsOn_names_a_check_or_a_task(string entry, string expected)
    {
        _repo.Configure($"checks: {{smoke: {{command: smoke, dependsOn: [{entry}]}}}}");

        Assert.Equal([expected], GetLabels(Plan(Everything)["app:smoke"].Dependencies));
    }

    [Fact]
    public void A_check_of_the_workspace_waits_for_a_check_in_every_project()
    {
        _repo.Configure("checks: {report: {command: report, scope: workspace, dependsOn: [tests]}}");

        Assert.Equal(["app:tests", "lib:tests"], GetLabels(Plan(Everything)["//:report"].Dependencies));
    }

    [Fact]
    public void A_check_is_skipped_if_what_it_waits_for_is_left_out()
    {
        _repo.Configure("checks: {smoke: {command: smoke, dependsOn: [tests]}}");

        var plan = Plan(Everything with { Except = ["tests"] });

        Assert.Equal("it waits for app:tests, which is left out", plan["app:smoke"].SkipReason?.Reason);
    }

    [Fact]
    public void A_check_that_projects_share_runs_once_for_the_workspace()
    {
        var audit = new CheckDefinition("audit")
        {
            Action = new FakeAction(["audit"]),
            SharedFolder = WorkspacePath.Root,
        };
        _repo.Adjust = project => project with { GetChecks = () => [audit] };

        Assert.Equal(["//:audit"], GetLabels(Plan(Everything).Values));
    }

    [Fact]
    public void Only_the_failures_of_the_previous_run_are_repeated()
    {
        using var workspace = _repo.Open();
        var previousRun = new CheckManifest("manifest.txt", isOneProject: false);
        foreach (var check in CheckCatalog.Load(workspace).All)
            previousRun.Set(check, check.Label.Text == "lib:formatter" ? RunStatus.Error : RunStatus.Ok);

        Assert.Equal(["lib:formatter"], GetLabels(Plan(Everything with { PreviousRun = previousRun }).Values));
    }

    [Theory]
    [InlineData("{smoke: {order: 1}}", "there is no built-in check 'smoke', so it needs a command or a task.")]
    [InlineData("{smoke: {task: nothing}}", "no project has a task 'nothing'.")]
    [InlineData("{tests: {scope: workspace}}", "the check 'tests' needs a command or a task, to run once")]
    [InlineData("{tests: {dependsOn: [nothing]}}", "there is no check or task 'nothing'.")]
    [InlineData("{tests: {dependsOn: [formatter]}, formatter: {dependsOn: [tests]}}", "wait for each other")]
    public void A_mistake_in_the_checks_is_an_error(string checks, string expected)
    {
        _repo.Configure($"checks: {checks}");

        Assert.Contains(expected, Assert.Throws<UsageException>(() => Plan(Everything)).Message);
    }

    [Theory]
    [InlineData("recorded.txt", "lib:formatter")]
    [InlineData("observed.txt", "app:formatter")]
    public void A_change_to_what_only_a_check_reads_selects_that_check(string file, string expected)
    {
        _repo.Write("pando.inputs.yaml", "version: 1\ntasks: {'lib:formatter (check)': [recorded.txt]}");
        using var workspace = _repo.Observe("app:formatter (check)", read: "observed.txt").Open();
        var changes = new ChangeSet(workspace.Checkout, [new(file)], new Dictionary<WorkspacePath, byte[]?>());
        var impact = ChangeImpact.Find(workspace, changes);
        var catalog = CheckCatalog.Load(workspace);
        var edges = new CheckEdges(workspace, catalog);
        var selection = new CheckSelection(catalog, edges, new CheckTasks(workspace, edges), Everything);

        var filter = new ProjectFilter(workspace, () => impact);
        var selected = selection.Select(filter, new SelectionCriteria { Affected = true }, () => impact);

        Assert.Equal([expected], selected.Select(check => check.Label.Text));
    }

    [Fact]
    public void A_check_is_cached_automatically_if_its_task_is()
    {
        var plan = Plan(Everything);
        Assert.False(plan["app:tests"].WantsAutoCache);

        _repo.Configure("cache: {auto: true}\ntasks: {test: run tests}");
        plan = Plan(Everything);
        Assert.True(plan["app:tests"].WantsAutoCache);
        Assert.False(plan["app:formatter"].WantsAutoCache);
    }

    [Fact]
    public void A_built_in_check_that_cannot_be_observed_stays_cached()
    {
        _repo.Configure("cache: {auto: true}\nobserve: off");
        var check = Plan(Everything)["app:tests"];
        var planned = new PlannedTask(check.Source, check.Call)
        {
            WantsAutoCache = true,
            WhyObservingIsForbidden = "observe is off",
        };

        Assert.Null(planned.WhyUncached);
        Assert.False(planned.IsAutoCached);
    }

    private static DiscoveredProject AddChecks(DiscoveredProject project)
    {
        var formatter = new CheckDefinition("formatter", "prettier")
        {
            Action = new FakeAction(["format"], isBuiltIn: true),
            FixAction = new FakeAction(["fix"], isBuiltIn: true),
        };
        var compiler = new CheckDefinition("compiler") { TaskName = "build" };
        var tests = new CheckDefinition("tests") { TaskName = "test" };
        return project with { GetChecks = () => [compiler, formatter, tests] };
    }

    private static string[] GetLabels(IEnumerable<PlannedTask> tasks) =>
        [.. tasks.Select(task => task.Label.Text).Order(StringComparer.Ordinal)];

    /// <summary>The visible tasks of the plan, by label.</summary>
    private Dictionary<string, PlannedTask> Plan(CheckOptions options)
    {
        using var workspace = _repo.Open();
        var catalog = CheckCatalog.Load(workspace);
        var edges = new CheckEdges(workspace, catalog);
        var tasks = new CheckTasks(workspace, edges);

        // The impact of changes is needed only with --affected.
        var filter = new ProjectFilter(workspace, () => throw new NotSupportedException());
        var selection = new CheckSelection(catalog, edges, tasks, options);
        var selected = selection.Select(filter, new SelectionCriteria(), () => throw new NotSupportedException());

        var plan = new CheckPlanner(workspace, new PlanOptions(), edges, tasks, options).Plan(selected);
        return plan.Where(task => !task.Definition.IsHidden).ToDictionary(task => task.Label.Text);
    }
}
