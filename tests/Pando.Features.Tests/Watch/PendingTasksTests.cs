using Pando.Engine.Workspaces;
using Pando.Features.Watch;
using Pando.Platform.Files;

namespace Pando.Features.Tests.Watch;

public class PendingTasksTests
{
    private readonly FakeRepo _repo = new FakeRepo("app: lib", "lib:", "other:").Write("lib/code.txt", "one");
    private readonly PendingTasks _pending;

    public PendingTasksTests() => _pending = new PendingTasks(_repo.Disk.Root, _repo.Disk.CreateNotices());

    [Fact]
    public void An_edit_affects_its_project_and_the_dependents()
    {
        using var workspace = _repo.Open();

        AddEdit(workspace, "lib/code.txt");

        Assert.Equal(["app:build", "app:test", "lib:build", "lib:test"], GetAffectedTasks(workspace));
    }

    [Fact]
    public void A_task_whose_inputs_leave_out_the_file_is_not_affected()
    {
        _repo.Configure("tasks: {docs: {command: docs, inputs: ['*.md']}}").Write("other/code.txt", "");
        using var workspace = _repo.Open();

        AddEdit(workspace, "other/code.txt");

        Assert.Equal(["other:build", "other:test"], GetAffectedTasks(workspace));
    }

    [Theory]
    [InlineData("one", false)]
    [InlineData("two", true)]
    public void A_file_that_is_saved_again_counts_only_with_other_content(string content, bool expected)
    {
        using var workspace = _repo.Open();
        AddEdit(workspace, "lib/code.txt");

        _repo.Write("lib/code.txt", content);

        Assert.Equal(expected, AddEdit(workspace, "lib/code.txt"));
    }

    [Fact]
    public void A_file_that_came_and_went_is_no_change()
    {
        using var workspace = _repo.Open();

        Assert.False(AddEdit(workspace, "lib/temporary.txt"));
    }

    [Fact]
    public void A_persistent_task_is_taken_out_of_the_plan()
    {
        _repo.Configure("tasks: {serve: {command: serve, persistent: true, dependsOn: [build], select: [app]}}");
        var plan = _repo.Plan("serve");

        var persistent = PersistentTasks.RemoveFromPlan(plan);

        Assert.Equal("app:serve", Assert.Single(persistent).Id.Text);
        Assert.Equal(["0 lib:build", "1 app:build"], plan.Select(task => $"{task.Index} {task.Id}"));
        Assert.Empty(plan[1].Dependents);
    }

    private bool AddEdit(Workspace workspace, string file) =>
        _pending.AddEdits([new WorkspacePath(file)], workspace, round: null);

    private IEnumerable<string> GetAffectedTasks(Workspace workspace)
    {
        var tasks = workspace
            .Projects.SelectMany(workspace.Tasks.GetAll)
            .Where(_pending.CreateAffectedFilter(workspace));
        return tasks.Select(task => task.Id.Text).Order(StringComparer.Ordinal);
    }
}
