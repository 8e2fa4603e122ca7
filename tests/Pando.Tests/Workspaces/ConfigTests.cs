using Pando.Platform;

namespace Pando.Tests.Workspaces;

/// <summary>What the config does to the projects and the plan, and how its mistakes are reported.</summary>
public class ConfigTests
{
    private const string Packages = """
        -- a/package.json --
        {"scripts": {"build": "echo script a", "test": "echo test a"}, "dependencies": {"b": "file:../b"}}
        -- b/package.json --
        {"scripts": {"build": "echo script b"}}

        """;

    private const string WebPackages = """
        -- web/package.json --
        {"scripts": {"build": "next build"}}
        -- lib/package.json --
        {"scripts": {"build": "tsc --outDir out", "test": "true"}}

        """;

    [Theory]
    [InlineData(
        "pando.json",
        "{\n  // why\n  \"taks\": {},\n}",
        "pando.json:3: unknown key 'taks' in the config. Did you mean 'tasks'?"
    )]
    [InlineData("pando.yaml", "tasks:\n  build: {cache: maybe}", "pando.yaml:2: 'cache' must be true or false")]
    [InlineData("pando.yaml", "tasks:\n  build: [a\nbase: main", "this is not valid YAML")]
    [InlineData("pando.yaml", "base: a\nbase: b", "pando.yaml:2: 'base' is already set on line 1")]
    [InlineData(
        "pando.yaml",
        "tasks:\n  t:\n    inputs:\n    - !docs/**",
        "pando.yaml:4: a value that starts with ! must be quoted"
    )]
    [InlineData("pando.yaml", "tasks: {t: {outputs: [/etc/**]}}", "or at the workspace with //")]
    [InlineData("pando.json", "{\"tasks\": ", "pando.json:1: this is not valid JSON")]
    [InlineData("pando.yaml", "- a list", "the config must be a map")]
    [InlineData("pando.yaml", "projects: {x: nowhere}", "declared at nowhere, which does not exist")]
    [InlineData("pando.yaml", "projects: {x: ../..}", "outside the workspace")]
    [InlineData(
        "pando.yaml",
        "projects:\n  a: {dependsOn: [bb]}",
        "pando.yaml:2: there is no project 'bb'. Did you mean 'b'?"
    )]
    [InlineData(
        "pando.yaml",
        "tasks:\n  build: {dependsOn: [tset]}",
        "pando.yaml:2: no project has a task 'tset'. Did you mean 'test'?"
    )]
    [InlineData("pando.yaml", "tasks:\n  build: {dependsOn: ['b:test']}", "b has no task 'test'")]
    public void A_wrong_config_is_one_message_with_the_place(string file, string text, string expected)
    {
        var repo = new InMemoryRepo(Packages).Write(file, text);

        Assert.Contains(expected, Assert.Throws<UsageException>(() => repo.Plan("build")).Message);
    }

    [Theory]
    [InlineData("lib/pando.project.yaml", "tags: [a]\npath: b", "lib/pando.project.yaml:2: unknown key 'path'")]
    [InlineData("pando.yaml", "tasks:\n  t: {command: a, timeout: soon}", "pando.yaml:2: 'timeout' must be a duration")]
    [InlineData("pando.yaml", "settings: {selectors: {a: {include: ['(']}}}", "must be a regular expression")]
    [InlineData(
        "pando.yaml",
        "settings: {selectors: {apps: all}}\ntasks: {build: {select: aps}}",
        "pando.yaml:2: there is no selector 'aps' under settings.selectors. Did you mean 'apps'?"
    )]
    public void A_wrong_project_file_or_setting_is_refused_too(string file, string text, string expected)
    {
        var repo = new InMemoryRepo(WebPackages).Write(file, text);

        Assert.Contains(expected, Assert.Throws<UsageException>(() => repo.Plan("build")).Message);
    }

    [Fact]
    public void A_declaration_names_a_found_project_or_makes_a_new_one()
    {
        var repo = new InMemoryRepo(
            Packages
                + """
                -- pando.yaml --
                ignore: [samples]
                projects:
                  docs: site/docs
                  api: {path: a, dependsOn: [docs]}
                -- site/docs/index.md --
                -- samples/x/package.json --
                {}
                """
        );
        Assert.Equal(
            ["api node", "b node", "docs custom"],
            repo.Projects().Select(project => $"{project.Name} {project.Kind}")
        );
        Assert.Equal(["api > b", "api > docs"], repo.Edges());
        Assert.Equal(["api", "docs"], repo.Replace("pando.yaml", "ignore: [samples]", "discover: false").List());
    }

    [Fact]
    public void The_default_order_of_scripts_gives_way_to_any_dependsOn()
    {
        var repo = new InMemoryRepo(Packages);
        Assert.Equal(["b:build", "a:test"], repo.Plan("test"));
        Assert.Equal(["a:test"], repo.Write("pando.yaml", "tasks: {test: {dependsOn: []}}").Plan("test"));
    }
}
