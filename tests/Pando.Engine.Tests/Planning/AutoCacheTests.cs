using Pando.Engine.Planning;
using Pando.Model.Configuration;

namespace Pando.Engine.Tests.Planning;

public class AutoCacheTests
{
    [Theory]
    [InlineData("lint", "{command: x}", true)]
    [InlineData("test:unit", "{command: x}", true)]
    [InlineData("typecheck", "{command: x, outputs: ['!.cache']}", true)]
    [InlineData("lint", "{command: x, outputs: [out]}", false)]
    [InlineData("lint", "{command: x, cache: true}", false)]
    [InlineData("lint", "{command: x, cache: false}", false)]
    [InlineData("lint", "{command: x, cache: {auto: false}}", false)]
    [InlineData("linter", "{command: x}", false)]
    [InlineData("build", "{description: built in}", false)]
    [InlineData("deploy", "{command: x, cache: AUTO}", true)]
    [InlineData("deploy", "{command: x, cache: {auto: true, expires: 1d}}", true)]
    public void The_workspaces_setting_reaches_only_usual_tasks_that_nothing_else_caches(
        string name,
        string task,
        bool expected
    ) => Assert.Equal(expected, Plan(name, task, "cache: {auto: true}").WantsAutoCache);

    [Theory]
    [InlineData("{command: x}", "it could not be observed: observe is off")]
    [InlineData("{command: x, outputs: ['!.cache']}", "it could not be observed: observe is off")]
    [InlineData("{command: x, cache: auto, outputs: [out]}", "it could not be observed: observe is off")]
    [InlineData("{command: x, persistent: true}", "it is persistent")]
    [InlineData("{command: x, cache: {auto: false}}", "it declares no outputs")]
    [InlineData("{command: x, outputs: [out]}", null)]
    public void An_automatic_task_is_cached_only_if_observed(string task, string? why) =>
        Assert.Equal(why, Plan("lint", task, "cache: {auto: true}\nobserve: off").WhyUncached);

    [Fact]
    public void A_later_layer_adds_to_the_keyword()
    {
        var planned = Plan("x", "{command: x, cache: auto}", "projects: {app: {tasks: {x: {cache: {expires: 1d}}}}}");

        Assert.True(planned.WantsAutoCache);
    }

    [Theory]
    [InlineData("", "", "Auto")]
    [InlineData("observe: off", "", "Off")]
    [InlineData("observe: false", "", "Off")]
    [InlineData("observe: off", "observe: Required", "Required")]
    public void A_tasks_observe_key_overrides_the_top_level(string topLevel, string key, string expected) =>
        Assert.Equal(Enum.Parse<ObserveMode>(expected), Plan("x", $"{{command: x, {key}}}", topLevel).Observe);

    private static PlannedTask Plan(string name, string task, string topLevel) =>
        new FakeRepo("app:").Configure($"{topLevel}\ntasks: {{'{name}': {task}}}").Plan(name)[^1];
}
