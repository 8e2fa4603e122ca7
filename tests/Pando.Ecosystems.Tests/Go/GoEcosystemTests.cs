using Pando.Ecosystems.Go;
using Pando.Ecosystems.Tests.Common;
using Pando.Model.Projects;

namespace Pando.Ecosystems.Tests.Go;

public class GoEcosystemTests
{
    private const string Workspace = """
        -- go.work --
        use ./app
        use ./lib
        use ./lib/v2
        -- app/go.mod --
        module x/app
        -- app/main.go --
        import "x/lib/v2/text"
        -- lib/go.mod --
        module x/lib
        -- lib/v2/go.mod --
        module x/lib/v2
        -- stray/go.mod --
        module x/stray
        """;

    [Fact]
    public void In_a_workspace_an_import_is_an_edge_to_the_module_with_the_longest_path() =>
        Assert.Equal(["lib/v2/go.mod"], Discover(Workspace).GetProject("x/app").References.ToTexts());

    [Fact]
    public void A_module_that_the_workspace_leaves_out_is_a_project_only_if_it_has_checksums()
    {
        var skipped = Assert.Single(Discover(Workspace).SkippedManifests);

        Assert.Equal("it is not among the modules that go.work uses, and has no go.sum of its own", skipped.Reason);
        Assert.Empty(Discover(Workspace + "\n-- stray/go.sum --").SkippedManifests);
    }

    [Fact]
    public void A_module_without_packages_has_no_test_task()
    {
        var result = Discover(Workspace);

        Assert.Equal(
            ["build", "format", "test", "bundle"],
            result.GetProject("x/app").GetTasks().Select(task => task.Name)
        );
        Assert.Equal(["build", "format", "bundle"], result.GetProject("x/lib").GetTasks().Select(task => task.Name));
    }

    [Fact]
    public void The_main_modules_replacements_apply_to_its_dependencies_too()
    {
        var result = Discover(
            """
            -- app/go.mod --
            module app
            require lib v1
            replace lib => ../lib
            replace log => ../log
            -- lib/go.mod --
            module lib
            require log v1
            -- log/go.mod --
            module log
            """
        );

        Assert.Equal(["lib/go.mod", "log/go.mod"], result.GetProject("app").References.ToTexts());
        Assert.Equal([new PackageReference("log", "v1")], result.GetProject("lib").Packages);
    }

    private static DiscoveryResult Discover(string files) =>
        FakeWorkspace.Discover(files, context => new GoEcosystem(context));
}
