using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Features.Tests.Rules;

public class BuiltInRuleTests
{
    [Fact]
    public void Each_edge_of_a_cycle_is_a_violation_without_any_config()
    {
        var repo = new FakeRepo("a: b", "b: a", "c: a");

        Assert.Equal(
            [
                "Error a: a → b → a: these depend on each other in a circle",
                "Error b: b → a → b: these depend on each other in a circle",
            ],
            repo.FindProblems("")
        );
    }

    [Fact]
    public void A_project_in_no_layer_does_not_hide_an_upward_dependency()
    {
        var repo = new FakeRepo("app:", "glue: app", "lib: glue").Tag("app", "top").Tag("lib", "bottom");

        Assert.Equal(
            ["Error lib: lib → glue → app: this points up, from bottom to top"],
            repo.FindProblems("{use: layers, options: {order: [top, bottom]}}")
        );
    }

    [Theory]
    [InlineData(false, new string[0])]
    [InlineData(true, new[] { "Error ui: ui → core → db: db has the tag data, which is forbidden for web" })]
    public void A_boundary_follows_indirect_dependencies_only_if_it_is_transitive(bool isTransitive, string[] expected)
    {
        var repo = new FakeRepo("ui: core", "core: db", "db:").Tag("ui", "web").Tag("db", "data");
        var rule = $"{{use: boundaries, options: {{tag: web, forbidden: [data], transitive: {isTransitive}}}}}";

        Assert.Equal(expected, repo.FindProblems(rule));
    }

    [Fact]
    public void A_tag_must_match_an_allowed_pattern()
    {
        var repo = new FakeRepo("a:").Tag("a", "team:api", "taem:web");

        Assert.Equal(
            ["Error a: the tag taem:web is not allowed. Did you mean 'team:web'?"],
            repo.FindProblems("{use: allowed-tags, options: {allowed: ['*:api', 'team:web']}}")
        );
    }

    [Fact]
    public void A_project_needs_exactly_one_tag_of_the_scope()
    {
        var repo = new FakeRepo("none:", "one:", "two:").Tag("one", "team:a").Tag("two", "team:a", "team:b");

        Assert.Equal(
            [
                "Error none: it has no tag that starts with team:",
                "Error two: it may have one tag that starts with team: and has team:a and team:b",
            ],
            repo.FindProblems("{use: required-tag-scope, options: {scope: team}}")
        );
    }

    [Fact]
    public void A_required_project_need_not_depend_on_itself() =>
        Assert.Equal(
            ["Error b: it must depend on log"],
            new FakeRepo("a: log", "b:", "log:").FindProblems("{use: required-dependencies, options: {names: [log]}}")
        );

    [Fact]
    public void A_forbidden_name_may_be_a_project_or_a_package()
    {
        var repo = new FakeRepo("a: old-lib", "old-lib:").AddPackage("a", "old-json", "1.0");

        Assert.Equal(
            ["Error a: a → old-lib: it must not depend on old-lib", "Error a: it must not depend on old-json"],
            repo.FindProblems("{use: forbidden-dependencies, options: {names: ['old-*']}}")
        );
    }

    [Fact]
    public void The_less_common_version_is_the_wrong_one()
    {
        var repo = new FakeRepo("a:", "b:", "c:");
        repo.AddPackage("a", "json", "1").AddPackage("b", "json", "2").AddPackage("c", "json", "2");

        Assert.Equal(["Error a: json: expected 2 (as in b, c), found 1"], repo.FindProblems("dependency-versions"));
    }

    [Fact]
    public void In_a_tie_of_versions_both_sides_are_reported()
    {
        var repo = new FakeRepo("a:", "b:").AddPackage("a", "json", "1").AddPackage("b", "json", "2");

        Assert.Equal(
            ["Error a: json: expected 2 (as in b), found 1", "Error b: json: expected 1 (as in a), found 2"],
            repo.FindProblems("dependency-versions")
        );
    }

    [Fact]
    public void A_version_for_an_exact_name_takes_precedence_over_a_pattern() =>
        Assert.Equal(
            ["Error a: json: expected 3, found 1"],
            new FakeRepo("a:")
                .AddPackage("a", "json", "1")
                .FindProblems("{use: dependency-versions, options: {packages: {'j*': '1', json: '3'}}}")
        );

    [Theory]
    [InlineData("name: mode, equals: fast", null)]
    [InlineData("name: mode, equals: slow", "mode is fast, and must be slow")]
    [InlineData("name: mode, oneOf: [a, b]", "mode is fast, and must be one of a, b")]
    [InlineData("name: mode, matches: '^s'", "mode is fast, and must match ^s")]
    [InlineData("name: mode, path: out", "mode is fast, which leads to a/fast, and must lead to out")]
    [InlineData("name: size, required: true", "size is not set")]
    [InlineData("name: size, equals: big", "size is not set, and must be big")]
    [InlineData("name: size, equals: big, required: false", null)]
    public void A_property_is_tested_against_its_constraint(string options, string? expected)
    {
        var settings = MapNode.FromTexts(new SourceLocation(new SourceFile("a", ""), 0, 0), ("mode", "fast"));
        var repo = new FakeRepo("a:").Describe("a", project =>
            project with
            {
                GetProperties = () => [settings, settings],
            }
        );

        var problems = repo.FindProblems($"{{use: property, options: {{{options}}}}}");

        Assert.Equal(expected is null ? [] : [$"Error a: {expected}"], problems);
    }

    [Fact]
    public void A_broken_reference_says_where_the_project_is()
    {
        var reference = new PathReference("lib", new WorkspacePath("old/project.fake"));
        var repo = new FakeRepo("a:", "lib:").Describe("a", project => project with { PathReferences = [reference] });

        Assert.Equal(
            ["Error a: its reference to lib leads to old/project.fake, which does not exist. lib is at lib"],
            repo.FindProblems("")
        );
    }

    [Fact]
    public void An_unused_reference_is_reported_unless_it_is_exempt()
    {
        UnusedReference[] unused =
        [
            new(new WorkspacePath("b/project.fake"), "no type is used"),
            new(new WorkspacePath("c/project.fake"), "no type is used"),
        ];
        var repo = new FakeRepo("a: b c", "b:", "c:");
        repo.Describe("a", project => project with { FindUnusedReferences = () => unused });

        var problem = Assert.Single(repo.FindProblems("{use: unused-dependencies, options: {except: [c]}}"));

        Assert.StartsWith("Error a: a → b: unused, since no type is used. Code that", problem);
    }
}
