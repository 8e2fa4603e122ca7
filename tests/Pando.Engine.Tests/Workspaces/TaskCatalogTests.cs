using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Tests.Workspaces;

public class TaskCatalogTests
{
    [Theory]
    [InlineData("{}", "app:build app:test lib:build lib:test")]
    [InlineData("test: { enabled: false }", "app:build lib:build")]
    [InlineData("test: { enabled: false, select: [lib] }", "app:build app:test lib:build")]
    [InlineData("lint: { command: x, select: [app] }", "app:build app:test app:lint lib:build lib:test")]
    [InlineData("lint: { command: x, scope: workspace }", "app:build app:test lib:build lib:test //:lint")]
    [InlineData("ci: { dependsOn: [test] }", "app:build app:test app:ci lib:build lib:test lib:ci")]
    [InlineData("ci: { dependsOn: [^ci] }", "app:build app:test lib:build lib:test")]
    public void The_config_adds_and_removes_tasks(string tasks, string expected)
    {
        using var workspace = new FakeRepo("app: lib", "lib:").Configure($"tasks:\n  {tasks}").Open();

        var ids = workspace.Projects.Append(workspace.Tasks.WorkspaceProject).SelectMany(workspace.Tasks.GetAll);

        Assert.Equal(expected, string.Join(' ', ids));
    }

    [Fact]
    public void A_project_file_is_laid_over_the_workspace_config()
    {
        var repo = new FakeRepo("app:")
            .Configure("tasks: { build: { description: shared, outputs: [dist] } }")
            .Write("app/pando.project.yaml", "tasks: { build: { description: own } }");

        var build = GetTask(repo.Open(), "app:build").Definition;

        Assert.Equal("own", build.Description);
        Assert.Equal(["dist"], build.Outputs);
    }

    [Theory]
    [InlineData("inputs: [a.txt]", "$default a.txt")]
    [InlineData("command: x, inputs: [a.txt]", "a.txt")]
    [InlineData("command: x, inputs: ['!a.txt']", "$default !a.txt")]
    public void Listed_inputs_replace_the_default_only_for_a_command(string settings, string expected)
    {
        using var workspace = new FakeRepo("app:").Configure($"tasks: {{ build: {{ {settings} }} }}").Open();

        Assert.Equal(expected, string.Join(' ', GetTask(workspace, "app:build").Definition.Inputs));
    }

    [Fact]
    public void A_file_that_is_listed_as_an_input_is_no_output()
    {
        var repo = new FakeRepo("app:").Configure("tasks: { build: { inputs: [gen/seed], outputs: [gen/**] } }");

        var outputs = GetTask(repo.Open(), "app:build").Outputs;

        Assert.True(outputs.Matches(new WorkspacePath("app/gen/code")));
        Assert.False(outputs.Matches(new WorkspacePath("app/gen/seed")));
    }

    [Theory]
    [InlineData("build", null)]
    [InlineData("test:unit", null)]
    [InlineData("app:test:unit", "app:test:unit")]
    [InlineData("src/app:build", "app:build")]
    public void A_text_is_an_id_only_if_no_task_has_it_as_its_name(string text, string? expected)
    {
        using var workspace = new FakeRepo("src/app:").Configure("tasks: { 'test:unit': { command: x } }").Open();

        Assert.Equal(expected, workspace.Tasks.ResolveId(text, message => new UsageException(message))?.Id.Text);
    }

    [Theory]
    [InlineData("app:buidl", "app has no task 'buidl'. Did you mean 'build'?")]
    [InlineData("//:build", "the workspace has no task 'build'.")]
    [InlineData(
        "apq:x",
        "no project has a task 'apq:x', and there is no project 'apq'. Did you mean 'app'? 'pando list' shows them all."
    )]
    public void A_wrong_id_says_which_part_is_unknown(string id, string expected)
    {
        using var workspace = new FakeRepo("app:").Open();

        Assert.Equal(expected, Assert.Throws<UsageException>(() => GetTask(workspace, id)).Message);
    }

    [Theory]
    [InlineData("dependsOn: [build]", "app:build")]
    [InlineData("dependsOn: [^build]", "base:build")]
    [InlineData("dependsOn: ['base:test']", "base:test")]
    [InlineData("dependsOn: [setup]", "//:setup")]
    [InlineData("dependsOn: [{ task: test, projects: [lib, base] }]", "base:test lib:test")]
    [InlineData("dependsOn: ['lib:build']", "")]
    public void An_entry_of_dependsOn_finds_its_tasks(string settings, string expected)
    {
        var repo = new FakeRepo("app: lib", "lib: base", "base:").Configure(
            $$"""
            tasks:
              build: { enabled: false, select: [lib] }
              setup: { command: x, scope: workspace }
              ship: { command: x, {{settings}} }
            """
        );
        using var workspace = repo.Open();

        var edges = workspace.FindTaskEdges(GetTask(workspace, "app:ship"));

        Assert.Equal(expected, string.Join(' ', edges.Select(edge => edge.Task)));
    }

    [Fact]
    public void A_dependency_on_a_task_that_exists_nowhere_is_an_error()
    {
        var repo = new FakeRepo("app:").Configure("tasks: { test: { dependsOn: [buidl] } }");

        var error = Assert.Throws<UsageException>(() => repo.Plan("test"));

        Assert.StartsWith("pando.yaml:1: no project has a task 'buidl'. Did you mean 'build'?\n", error.Message);
    }

    [Fact]
    public void A_provisional_task_is_found_through_dependsOn()
    {
        var repo = new FakeRepo("app: lib", "lib:", "other:")
        {
            Adjust = project => project with { ProvisionalTasks = project.Name == "app" ? [] : ["build"] },
        };
        var tasks = new ProvisionalTasks(repo.Open());

        var toRestore = Assert.Single(tasks.FindTasksToRestore(tasks.ListCandidates("app:test", [])));

        Assert.Equal("lib:build", $"{toRestore.Project}:{toRestore.Name}");
    }

    private static ProjectTask GetTask(Workspace workspace, string id) =>
        workspace.Tasks.ResolveId(id, message => new UsageException(message))!;
}
