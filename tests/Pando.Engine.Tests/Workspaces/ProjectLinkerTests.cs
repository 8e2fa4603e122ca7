using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Engine.Tests.Workspaces;

public class ProjectLinkerTests
{
    [Fact]
    public void Edges_come_from_manifests_and_from_the_config()
    {
        var repo = new FakeRepo("app: lib", "docs:", "lib:").Configure("projects: { app: { dependsOn: [lib, docs] } }");
        using var workspace = repo.Open();

        Assert.Equal(["docs", "lib"], ListNames(workspace.GetProject("app").Dependencies));
        Assert.Equal(["app"], ListNames(workspace.GetProject("lib").Dependents));
    }

    [Fact]
    public void A_cycle_is_listed_with_its_first_project_at_both_ends()
    {
        using var workspace = new FakeRepo("a: b", "b: c", "c: a", "d: a").Open();

        Assert.Equal(["a", "b", "c", "a"], ListNames(Assert.Single(workspace.FindCycles())));
    }

    [Fact]
    public void Tasks_do_not_wait_along_a_cycle_that_the_toolchain_allows()
    {
        var repo = new FakeRepo("a: b c", "b: a", "c:") { Adjust = project => project with { AllowsCycles = true } };
        using var workspace = repo.Open();

        Assert.Equal(["b", "c"], ListNames(workspace.GetProject("a").Dependencies));
        Assert.Equal(["c"], ListNames(workspace.GetProject("a").Prerequisites));
    }

    [Fact]
    public void A_test_only_dependency_makes_no_cycle()
    {
        var repo = new FakeRepo("lib: mocks", "mocks: lib")
        {
            Adjust = project => project with { DevReferences = project.Name == "lib" ? project.References : [] },
        };

        Assert.Empty(repo.Open().FindCycles());
        Assert.Equal(["lib:build", "mocks:build"], repo.Plan("build").Select(task => task.Id.Text));
    }

    [Fact]
    public void A_project_does_not_wait_for_one_that_it_embeds()
    {
        WorkspacePath[] native = [new("native/project.fake")];
        var repo = new FakeRepo("app:", "native:")
        {
            Adjust = project => project with { EmbeddedProjects = project.Name == "app" ? native : [] },
        };
        var app = repo.Open().GetProject("app");

        Assert.Equal(["native"], ListNames(app.Dependencies));
        Assert.Empty(app.Prerequisites);
    }

    [Fact]
    public void A_development_dependency_that_closes_a_cycle_is_built_later_but_before_the_tests()
    {
        var repo = new FakeRepo("lib: tool", "tool: lib") { Adjust = WeakenReferencesOfLib };

        var plan = repo.Plan("lib:test");

        Assert.Equal(["tool"], ListNames(repo.Open().GetProject("lib").DeferredDependencies));
        Assert.Equal(["lib:build", "tool:build", "lib:test"], plan.Select(task => task.Id.Text));
    }

    [Fact]
    public void A_development_dependency_outside_a_cycle_is_built_first()
    {
        var repo = new FakeRepo("lib: tool", "tool:") { Adjust = WeakenReferencesOfLib };

        Assert.Equal(["tool:build", "lib:build"], repo.Plan("lib:build").Select(task => task.Id.Text));
    }

    private static DiscoveredProject WeakenReferencesOfLib(DiscoveredProject project)
    {
        var weakReferences = project.References.ToDictionary(manifest => manifest, _ => ReferenceKind.Development);
        return project.Name == "lib" ? project with { WeakReferences = weakReferences } : project;
    }

    private static string[] ListNames(IEnumerable<Project> projects) => [.. projects.Select(project => project.Name)];
}
