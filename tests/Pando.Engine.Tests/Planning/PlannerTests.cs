using Pando.Engine.Planning;
using Pando.Engine.Selection;
using Pando.Platform;

namespace Pando.Engine.Tests.Planning;

public class PlannerTests
{
    [Fact]
    public void Each_task_comes_after_its_dependencies()
    {
        var plan = new FakeRepo("app: lib", "lib:", "other:").Plan("app:test");

        Assert.Equal(["lib:build", "app:build", "app:test"], ListIds(plan));
        Assert.Equal([0, 1, 2], plan.Select(task => task.Index));
    }

    [Fact]
    public void Without_dependencies_a_task_still_runs_after_an_indirect_one_in_the_plan()
    {
        var repo = new FakeRepo("app: lib", "lib: base", "base:");

        var plan = repo.Plan("app:build base:build", new PlanOptions { SkipsDependencies = true });

        Assert.Equal(["base:build", "app:build"], ListIds(plan));
        Assert.Equal(["base:build"], ListIds(plan[1].RunsAfter));
        Assert.True(plan[1].LacksDependency);
    }

    [Fact]
    public void Postorder_runs_a_task_after_the_same_task_of_the_dependencies()
    {
        var repo = new FakeRepo("app: lib", "lib:").Configure("tasks: { lint: { command: x } }");

        Assert.Equal(["app:lint", "lib:lint"], ListIds(repo.Plan("lint")));
        Assert.Equal(["lib:lint", "app:lint"], ListIds(repo.Plan("lint", new PlanOptions { IsPostorder = true })));
    }

    [Fact]
    public void Only_a_requested_task_gets_the_arguments()
    {
        var plan = new FakeRepo("app:").Plan("test", new PlanOptions { Arguments = ["-v"] });

        Assert.Equal(["build", "test -v"], plan.Select(task => string.Join(' ', task.Argv)));
    }

    [Fact]
    public void A_variable_from_the_command_line_wins_over_the_config()
    {
        var repo = new FakeRepo("app:").Configure("tasks: { build: { env: { A: config, B: config } } }");
        repo.Variables["B"] = "flag";

        var variables = Assert.Single(repo.Plan("build")).Call.Variables;

        Assert.Equal("config", variables["A"]);
        Assert.Equal("flag", variables["B"]);
        Assert.Equal("app", variables["PANDO_PROJECT_NAME"]);
    }

    [Fact]
    public void A_cycle_of_tasks_is_an_error()
    {
        var error = Assert.Throws<UsageException>(() => new FakeRepo("a: b", "b: a").Plan("build"));

        Assert.Equal(
            "these tasks wait for each other in a circle: a:build → b:build → a:build. Remove one of the dependencies.",
            error.Message
        );
    }

    [Fact]
    public void A_task_that_waits_for_itself_shows_the_cycle_of_projects()
    {
        var repo = new FakeRepo("a: b", "b: a").Configure("tasks: { build: { enabled: false, select: [b] } }");

        var error = Assert.Throws<UsageException>(() => repo.Plan("build"));

        Assert.Contains(": a:build → a:build, since their projects do: a → b → a. ", error.Message);
    }

    [Theory]
    [InlineData("command: x", "it declares no outputs")]
    [InlineData("command: x, outputs: [dist]", null)]
    [InlineData("command: x, outputs: [dist], cache: false", "the config turns its cache off")]
    [InlineData("command: x, persistent: true", "it is persistent")]
    [InlineData("command: x, interactive: true", "it is interactive")]
    [InlineData("dependsOn: [build]", "it only groups other tasks")]
    public void A_task_says_why_it_is_not_cached(string settings, string? expected)
    {
        var repo = new FakeRepo("app:").Configure($"tasks: {{ job: {{ {settings} }} }}");

        Assert.Equal(expected, repo.Plan("job")[^1].WhyUncached);
    }

    [Theory]
    [InlineData(1, "//:lint a:build c:build")]
    [InlineData(2, "b:build")]
    public void The_tasks_of_the_workspace_go_to_the_first_partition(int number, string expected)
    {
        var repo = new FakeRepo("a:", "b:", "c:").Configure("tasks: { lint: { command: x, scope: workspace } }");
        using var workspace = repo.Open();
        var request = TaskRequest.Resolve(workspace, ["build", "lint"]);

        var tasks = request.FindTasks(workspace.Projects, workspace.Projects.ToHashSet(), new Partition(number, 2), _ =>
            true
        );

        Assert.Equal(expected, string.Join(' ', tasks));
    }

    [Fact]
    public void The_drawn_graph_has_a_node_for_each_task()
    {
        var taskNodes = TaskGraphView.CreateTaskNodes(new FakeRepo("app: lib", "lib:").Plan("app:test"));

        var lines = taskNodes.Keys.Select(node => $"{node} needs [{string.Join(' ', node.Dependencies)}]");

        Assert.Equal(["app:build needs [lib:build]", "app:test needs [app:build]", "lib:build needs []"], lines);
    }

    [Fact]
    public void Only_an_input_pattern_that_matches_in_no_project_is_warned_of()
    {
        var repo = new FakeRepo("app:", "lib:")
            .Configure("tasks: { build: { inputs: [src/**, scr/**, .env.local] } }")
            .Write("lib/src/a.txt", "");

        new UnmatchedInputs(repo.Open()).Warn(repo.Plan("build"));

        Assert.StartsWith("pando.yaml:1: the input pattern 'scr/**' matches no", Assert.Single(repo.Disk.Warnings));
    }

    private static string[] ListIds(IEnumerable<PlannedTask> tasks) => [.. tasks.Select(task => task.Id.Text)];
}
