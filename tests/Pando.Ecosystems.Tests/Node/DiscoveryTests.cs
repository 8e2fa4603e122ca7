using Pando.Ecosystems.Node;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Node;

public class DiscoveryTests
{
    [Theory]
    [InlineData("^1.0.0", "lib", "^1.0.0", null, false)]
    [InlineData("npm:~1.0.0", "lib", "~1.0.0", null, false)]
    [InlineData("npm:other@1", "lib", null, null, false)]
    [InlineData("workspace:*", "lib", "*", null, true)]
    [InlineData("workspace:@s/other@^1", "@s/other", "^1", null, true)]
    [InlineData("workspace:../lib", "lib", null, "../lib", false)]
    [InlineData("portal:vendor/lib", "lib", null, "vendor/lib", false)]
    [InlineData("https://example.test/lib.tgz", "lib", null, null, false)]
    public void A_specifier_asks_for_a_range_or_a_path(
        string specifier,
        string name,
        string? range,
        string? path,
        bool requiresMember
    ) => Assert.Equal(new(name, range, path, requiresMember), DependencyRequest.Parse("lib", specifier));

    [Theory]
    [InlineData("npm@10.0.0", "^1.0.0", "p/lib")]
    [InlineData("npm@10.0.0", "^2.0.0", "")]
    [InlineData("npm@10.0.0", "file:../lib", "p/lib")]
    [InlineData("pnpm@10.0.0", "^1.0.0", "")]
    [InlineData("pnpm@8.0.0", "^1.0.0", "p/lib")]
    [InlineData("pnpm@10.0.0", "workspace:^", "p/lib")]
    public void A_dependency_is_linked_where_its_package_manager_links_it(string manager, string range, string links)
    {
        using var repo = CreateWorkspace(
            rootFields: $"\"packageManager\": \"{manager}\"",
            appFields: $$"""  "dependencies": {"lib": "{{range}}"}  """
        );

        Assert.Equal(links, repo.ListLinks("app"));
    }

    [Theory]
    [InlineData("^1.0.0", "2.0.0", "")]
    [InlineData("^2.0.0", "workspace:*", "p/lib")]
    [InlineData("^1.0.0", "file:nowhere", "p/lib")]
    public void An_override_adds_or_removes_a_link(string range, string overrideValue, string links)
    {
        using var repo = CreateWorkspace(
            rootFields: $$"""  "overrides": {"lib": "{{overrideValue}}"}  """,
            appFields: $$"""  "dependencies": {"lib": "{{range}}"}  """
        );

        Assert.Equal(links, repo.ListLinks("app"));
    }

    [Fact]
    public void A_development_dependency_is_a_weak_link()
    {
        using var repo = CreateWorkspace(rootFields: "", appFields: """ "devDependencies": {"lib": "*"} """);

        Assert.Equal(ReferenceKind.Development, repo["app"].WeakReferences[new("p/lib/package.json")]);
    }

    [Fact]
    public void A_request_for_a_missing_member_is_unmet()
    {
        using var repo = CreateWorkspace(rootFields: "", appFields: """ "dependencies": {"gone": "workspace:*"} """);

        var expected = new PathReference("gone", new("p/app/package.json")) { Alias = "gone", IsUnresolved = true };
        Assert.Equal([expected], repo["app"].PathReferences);
    }

    [Fact]
    public void The_root_and_an_unlisted_package_are_skipped_unless_it_has_a_lockfile()
    {
        using var repo = new NodeRepo(
            """
            -- package.json --
            {"workspaces": ["p/*"]}
            -- p/member/package.json --
            {}
            -- tools/locked/package.json --
            {}
            -- tools/locked/yarn.lock --
            -- tools/unlisted/package.json --
            {}
            """
        );

        var unlistedReason = "it is not among the members that package.json lists, and has no lockfile of its own";
        SkippedManifest[] skipped =
        [
            new(new("tools/unlisted/package.json"), unlistedReason),
            new(new("package.json"), "it only groups other packages"),
        ];
        Assert.Equal(skipped, repo.Discovery.SkippedManifests);
        Assert.False(repo["member"].IsStandalone);
        Assert.True(repo["locked"].IsStandalone);
    }

    [Fact]
    public void A_dormant_package_is_a_project_only_if_another_links_to_it()
    {
        using var repo = new NodeRepo(
            """
            -- app/package.json --
            {"dependencies": {"used": "file:../fixtures/used"}}
            -- fixtures/used/package.json --
            {}
            -- fixtures/unused/package.json --
            {}
            """
        );
        HashSet<WorkspacePath> dormant = [new("fixtures/used/package.json"), new("fixtures/unused/package.json")];

        var result = repo.Ecosystem.Discover(new([new("app/package.json")], dormant, new HashSet<WorkspacePath>()));

        Assert.Equal(["app", "used"], result.Projects.Select(project => project.Name));
    }

    [Fact]
    public void An_unreadable_member_list_is_a_problem_for_each_package_below_it()
    {
        using var repo = new NodeRepo(
            """
            -- package.json --
            {"name": "root", "workspaces": [
            -- p/app/package.json --
            {"name": "app"}
            """
        );

        Assert.StartsWith("package.json:2: this is not valid JSON.", repo["app"].LoadError);
        Assert.False(repo["app"].HasUnknownTasks);
    }

    [Fact]
    public void An_override_links_a_member_through_a_package_from_a_registry()
    {
        using var repo = CreateWorkspace(
            rootFields: """ "resolutions": {"lib": "link:p/lib"} """,
            appFields: """ "dependencies": {"plugin": "^1"} """,
            otherFiles: """
            -- yarn.lock --
            plugin@^1:
              version "1.0.0"
              dependencies:
                lib "^5"
            """
        );

        Assert.Equal("p/lib", repo.ListLinks("app"));
        Assert.Equal([new("p/lib/package.json")], repo["app"].DevReferences);
    }

    [Fact]
    public void Scripts_become_tasks_and_those_of_the_root_belong_to_the_workspace()
    {
        using var repo = CreateWorkspace(
            rootFields: """ "scripts": {"lint": "eslint ."} """,
            appFields: """ "scripts": {"build": "tsc", "dev": "tsc -w"} """
        );

        var tasks = repo["app"].GetTasks().Select(task => (task.Name, task.DependsOn.Count));
        Assert.Equal([("build", 1), ("dev", 0), ("bundle", 2)], tasks);

        var rootTask = Assert.Single(repo.Discovery.WorkspaceTasks).Task;
        Assert.Equal("lint", rootTask.Name);
        Assert.True(rootTask.RequiresFullId);
    }

    [Fact]
    public void A_check_whose_script_is_only_at_the_root_says_how_to_run_it()
    {
        using var repo = CreateWorkspace(rootFields: """ "scripts": {"test": "jest"} """, appFields: "");

        var check = repo["app"].GetChecks().Single(check => check.TaskName == "test");

        Assert.Equal(
            "only the root has a script 'test'. To run that, set checks: {" + check.Name + ": {task: \"//:test\"}}",
            check.WhyNoTask
        );
    }

    [Fact]
    public void Rush_links_its_projects_unless_they_are_decoupled()
    {
        using var repo = new NodeRepo(
            """
            -- rush.json --
            // Rush allows comments.
            {"pnpmVersion": "9.0.0", "projects": [
              {"projectFolder": "app"},
              {"projectFolder": "tool", "decoupledLocalDependencies": ["lib"]},
              {"projectFolder": "lib"}
            ]}
            -- app/package.json --
            {"name": "app", "dependencies": {"lib": "1.0.0"}}
            -- tool/package.json --
            {"name": "tool", "dependencies": {"lib": "1.0.0"}}
            -- lib/package.json --
            {"name": "lib", "version": "1.0.0"}
            """
        );

        Assert.Equal("lib", repo.ListLinks("app"));
        Assert.Equal("", repo.ListLinks("tool"));
        Assert.True(repo.IsInput("app", "common/config/rush/pnpm-config.json"));

        var partNames = repo.ReadSlice("app", "rush.json").Select(part => part.Name);
        Assert.Equal(["pnpmVersion in rush.json", "its entry in rush.json"], partNames);
    }

    private static NodeRepo CreateWorkspace(string rootFields, string appFields, string otherFiles = "") =>
        new(
            $$"""
            -- package.json --
            {"workspaces": ["p/*"], {{rootFields}} }
            -- p/app/package.json --
            {"name": "app", {{appFields}} }
            -- p/lib/package.json --
            {"name": "lib", "version": "1.2.0"}
            {{otherFiles}}
            """
        );
}
