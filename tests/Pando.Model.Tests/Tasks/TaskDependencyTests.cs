using Pando.Model.Tasks;

namespace Pando.Model.Tests.Tasks;

public class TaskDependencyTests
{
    [Theory]
    [InlineData("{'task':'a'}", new[] { 0 })]
    [InlineData("{'task':'a','status':['error']}", new[] { 1, 2 })]
    [InlineData("{'task':'a','status':['ok',2]}", new[] { 0, 2 })]
    [InlineData("{'task':'a','status':['any']}", new[] { 0, 1, 2 })]
    public void The_status_says_which_exit_codes_are_accepted(string json, int[] expected) =>
        Assert.Equal(expected, Enumerable.Range(0, 3).Where(TaskDependency.Read(Nodes.Parse(json)).AcceptsExitCode));

    [Theory]
    [InlineData("'never'", true)]
    [InlineData("false", true)]
    [InlineData("'always'", false)]
    public void Without_cache_propagation_only_the_order_counts(string propagation, bool isOnlyForOrder)
    {
        var dependency = TaskDependency.Read(Nodes.Parse($"{{'task':'a','cachePropagation':{propagation}}}"));

        Assert.Equal(isOnlyForOrder ? DependencyUse.Order : DependencyUse.Outputs, dependency.Uses);
    }
}
