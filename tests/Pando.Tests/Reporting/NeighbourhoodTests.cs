using Pando.Reporting.Graph;

namespace Pando.Tests.Reporting;

public class NeighbourhoodTests
{
    [Theory]
    [InlineData(null, null, "app core lib tool")]
    [InlineData(null, 0, "app tool")]
    [InlineData(null, 1, "app lib tool")]
    [InlineData("lib", null, "app core lib")]
    [InlineData("core", 1, "core lib")]
    public void The_depth_counts_from_the_focus_or_else_from_the_roots(string? focus, int? depth, string expected) =>
        Assert.Equal(expected, Find(new FakeRepo("app: lib", "lib: core", "core:", "tool:"), focus, depth));

    [Fact]
    public void Another_user_of_a_dependency_is_no_neighbour() =>
        Assert.Equal("a lib", Find(new FakeRepo("a: lib", "b: lib", "lib:"), focus: "a", depth: null));

    private static string Find(FakeRepo repo, string? focus, int? depth)
    {
        using var workspace = repo.Open();
        var projects = workspace.Projects.ToList();
        var found = Neighbourhood.Find(projects, projects.FindAll(project => project.Name == focus), depth);
        return string.Join(' ', found.Select(project => project.Name));
    }
}
