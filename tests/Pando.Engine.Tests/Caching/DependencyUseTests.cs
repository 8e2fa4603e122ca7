using Pando.Engine.Caching;
using Pando.Engine.Caching.Keys;
using Pando.Engine.Planning;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Engine.Tests.Caching;

public class DependencyUseTests
{
    [Fact]
    public void An_edit_moves_the_keys_of_its_project_and_of_those_that_use_its_outputs()
    {
        var repo = new FakeRepo("app: lib", "lib:", "other:");

        Assert.Equal(["app:build", "lib:build"], repo.KeysChangedBy("build", _ => repo.Write("lib/a.txt", "new")));
    }

    [Fact]
    public void An_edge_that_only_orders_passes_no_change_on()
    {
        var repo = WithEdge(DependencyUse.Order);

        Assert.Equal(["lib:build"], repo.KeysChangedBy("build", _ => repo.Write("lib/a.txt", "new")));
        Assert.Equal(["lib:build", "app:build"], repo.Plan("app:build").Select(task => task.Id.Text));
    }

    [Fact]
    public void An_edge_to_a_surface_passes_on_only_a_change_of_that_surface()
    {
        var repo = WithEdge(DependencyUse.Surface);
        var key = KeyOfApp(repo, outputs: "one body", surface: "one API");

        Assert.Equal(key, KeyOfApp(repo, outputs: "another body", surface: "one API"));
        Assert.NotEqual(key, KeyOfApp(repo, outputs: "one body", surface: "another API"));
    }

    [Theory]
    [InlineData(nameof(DependencyUse.Surface), null)]
    [InlineData(nameof(DependencyUse.Outputs), "one API")]
    public void All_outputs_count_unless_both_the_edge_and_the_tool_say_otherwise(string use, string? surface)
    {
        var repo = WithEdge(Enum.Parse<DependencyUse>(use));

        Assert.NotEqual(KeyOfApp(repo, "one body", surface), KeyOfApp(repo, "another body", surface));
    }

    private static FakeRepo WithEdge(DependencyUse use)
    {
        var build = new TaskDefinition("build", new FakeAction(["build"], isBuiltIn: true))
        {
            DependsOn = [new("^build") { Uses = use }],
        };
        return new("app: lib", "lib:") { Adjust = project => project with { GetTasks = () => [build] } };
    }

    private static Digest KeyOfApp(FakeRepo repo, string outputs, string? surface)
    {
        using var workspace = repo.Open();
        var plan = new Planner(workspace, new()).Plan([workspace.Tasks.Find(new TaskId("app", "build"))!]);
        using var cache = RunCache.Open(workspace, plan, new(CanRead: false));
        var ofLib = new DependencyResult(Digest.Compute(outputs), Digest.Compute(outputs), new([], []))
        {
            Surface = surface is null ? null : Digest.Compute(surface),
        };

        return cache.Keys.Build(plan[^1], _ => ofLib, CancellationToken.None).Hash;
    }
}
