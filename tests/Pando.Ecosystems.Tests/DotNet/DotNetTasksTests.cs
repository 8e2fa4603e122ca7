using Pando.Ecosystems.DotNet;
using Pando.Model.Actions;

namespace Pando.Ecosystems.Tests.DotNet;

public class DotNetTasksTests
{
    private readonly TestRepo _repo = new();

    [Theory]
    [InlineData("OutputType=Library", false, "")]
    [InlineData("IsPackable=true", false, "pack bundle")]
    [InlineData("OutputType=WinExe", false, "publish bundle")]
    [InlineData("OutputType=Exe IsPublishable=false", false, "")]
    [InlineData("OutputType=Exe IsPackable=true", true, "test")]
    public void The_properties_decide_which_tasks_follow_the_common_ones(
        string properties,
        bool isTest,
        string expected
    )
    {
        var project = _repo.CreateProject("App", properties.Split(' '));

        var tasks = new DotNetTasks(project, _repo.CreateContext(project), problem: null).Define(isTest);

        Assert.Equal(
            $"restore build format clean {expected}".Trim(),
            string.Join(' ', tasks.Select(task => task.Name))
        );
    }

    [Fact]
    public void A_project_that_cannot_be_evaluated_has_every_task_and_each_one_fails()
    {
        var project = _repo.CreateProject("App");

        var tasks = new DotNetTasks(project, _repo.CreateContext(project), "bad XML")
            .Define(isTestProject: false)
            .ToList();

        Assert.Equal("restore build format clean test pack publish bundle".Split(' '), tasks.Select(task => task.Name));
        Assert.All(tasks, task => Assert.IsType<BrokenAction>(task.Action));
    }
}
