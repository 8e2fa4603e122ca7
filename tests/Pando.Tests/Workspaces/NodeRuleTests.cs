using static Pando.Testing.NodeSamples;

namespace Pando.Tests.Workspaces;

/// <summary>What the built-in rules report about Node packages, with the file and the line.</summary>
public sealed class NodeRuleTests
{
    [Theory]
    [InlineData("boundaries", "{tag: app, allowed: [shared]}")]
    [InlineData("boundaries", "{tag: app, forbidden: [old]}")]
    [InlineData(
        "boundaries",
        "{tag: shared, allowed: [shared, view]}",
        "orders orders/package.json:5 orders → legacy: "
            + "legacy has none of the tags that shared may depend on (shared, view)"
    )]
    [InlineData("layers", "{order: [app, old, view]}")]
    [InlineData(
        "layers",
        "{order: [old, app]}",
        "web web/package.json:5 web → orders → legacy: this points up, from app to old"
    )]
    [InlineData(
        "allowed-tags",
        "{allowed: [app, shared, older, 'v*']}",
        "legacy legacy/package.json:3 the tag old is not allowed. Did you mean 'older'?"
    )]
    [InlineData(
        "forbidden-dependencies",
        "{names: ['leg*']}",
        "orders orders/package.json:5 orders → legacy: it must not depend on legacy"
    )]
    [InlineData(
        "required-dependencies",
        "{names: [ui]}",
        "orders orders/package.json it must depend on ui",
        "web web/package.json it must depend on ui"
    )]
    [InlineData("property", "{name: version, matches: '^1\\.', oneOf: [1.0.0], equals: 1.0.0}")]
    [InlineData("property", "{name: license, equals: MIT, required: false}")]
    [InlineData(
        "property",
        "{name: pando.tags, oneOf: [app, shared, view]}",
        "legacy legacy/package.json:3 pando.tags is [\"old\"], and must be one of app, shared, view"
    )]
    public void Each_rule_names_the_path_and_the_line(string use, string options, params string[] expected)
    {
        var repo = CreateRepo(Layered + $"-- pando.yaml --\nrules: [{{use: {use}, options: {options}}}]");
        Assert.Equal(expected.Select(line => $"error {use} {line}"), repo.Rules(expected.Length == 0 ? 0 : 1));
    }

    [Fact]
    public void A_scope_is_required_once()
    {
        var repo = CreateRepo(
            Package("a", "team:x")
                + Package("b", "team:x team:y")
                + Package("c", "teams")
                + "-- pando.yaml --\nrules: [{use: required-tag-scope, options: {scope: team}}]"
        );
        Assert.Equal(["b", "c"], repo.Rules(1).Select(line => line.Split(' ')[2]));
        Assert.Single(repo.Replace("pando.yaml", "team}", "team, multiple: true}").Rules(1));
    }

    [Fact]
    public void Strict_references_take_no_project_from_a_registry()
    {
        var repo = CreateRepo(
            "-- package.json --\n{\"workspaces\": [\"*\"]}\n" + Package("a", "", "b=^2.0.0") + Package("b", "")
        );
        Assert.Empty(repo.Rules(0));
        Assert.Equal(
            ["error workspace-references a a/package.json:5 it takes b ^2.0.0 from a registry, and not from b"],
            repo.Write("pando.yaml", "rules: [{use: workspace-references, options: {strict: true}}]").Rules(1)
        );
    }

    private static InMemoryRepo CreateRepo(string files) => new() { Disk = new FakeDisk(files) };
}
