namespace Pando.EndToEnd.Configuration;

/// <summary>Jsonnet and the other config formats, <c>pando describe</c> and <c>pando init</c>.</summary>
public class FormatTests
{
    private const string Packages = """
        -- web/package.json --
        {"scripts": {"build": "next build"}}
        -- lib/package.json --
        {"scripts": {"build": "tsc --outDir out", "test": "true"}}

        """;

    [Fact]
    public void Jsonnet_is_run_once_for_each_content_of_its_imports()
    {
        using var repo = new Repo(
            Packages
                + "-- pando.jsonnet --\n{projects: {web: {tags: import /* why */ 'conf/tags.libsonnet'}}}\n-- conf/tags.libsonnet --\n['a' + 1]"
        );
        Assert.Equal(["web"], repo.List("--tag", "a1"));
        Assert.Equal(["web"], repo.Install("jsonnet", "exit 9").List("--tag", "a1"));
        Assert.Equal(["lib", "web"], repo.Sh("rm ../bin/jsonnet").Write("conf/tags.libsonnet", "['b']").Affected());
        Assert.Equal(["web"], repo.List("--tag", "b"));
        repo.Touch("pando.jsonnet").Env["PATH"] = "/nowhere";
        repo.Pando("list").IsRefused("apt-get install jsonnet");
    }

    [Theory]
    [InlineData(
        "pando.jsonnet",
        "local x = 1;\n{\n  tasks: {build: {\n    output: []}}}",
        "pando.jsonnet:4: unknown key 'output' in 'build'. Did you mean 'outputs'?\n      output: []}}}\n      ^"
    )]
    [InlineData("pando.jsonnet", "{\n  base: nothing}", "pando.jsonnet:2: jsonnet cannot evaluate this.")]
    [InlineData(
        "turbo.json",
        "{\"tasks\": {\"build\": {\n\"cache\": 3}}}",
        "turbo.json:2: 'cache' must be true or false"
    )]
    public void Every_format_is_checked_alike(string file, string text, string expected)
    {
        using var repo = new Repo(Packages);
        repo.Write(file, text).Pando("run", "build", "--dry-run").IsRefused(expected);
    }

    [Theory]
    [InlineData("pando.schema.json")]
    [InlineData("pando.project.schema.json", "--project")]
    public void The_shipped_schema_equals_the_code(string file, params string[] flags)
    {
        using var repo = new Repo();
        Assert.Equal(
            File.ReadAllText(Path.Join(Repository.Root, "schemas", file)),
            repo.Pando(["describe", "schema", .. flags]).Exits(0).Out
        );
    }

    [Fact]
    public void Describe_says_which_layer_set_each_value()
    {
        using var repo = new Repo(
            Packages
                + """
                -- turbo.json --
                {"tasks": {"test": {"outputs": ["a"], "env": ["A"], "inputs": ["a"]}}}
                -- pando.yaml --
                tasks: {test: {envInputs: [B], inputs: [b], env: {TOKEN: hunter2}}}
                ignore: [web]
                -- lib/pando.project.json --
                {"name": "renamed", "description": "The library", "tasks": {"test": {"inputs": ["c"], "timeout": "1m"}}}
                -- docs/pando.project.yaml --
                -- extra.yaml --
                tasks: {test: {timeout: 2m}}
                """
        );
        var described = repo.Pando("describe", "project", "renamed", "--json", "--config", "extra.yaml").Exits(0);
        Assert.Superset(
            new HashSet<string>
            {
                "outputs turbo.json:1",
                "envInputs pando.yaml:1",
                "inputs lib/pando.project.json:1",
                "timeout extra.yaml:1",
            },
            described.Json["tasks"]!.AsArray().Single(task => (string)task!["name"]! == "test")!["settings"]!
                .AsArray()
                .Select(value => $"{value!["key"]} {value["source"]}")
                .ToHashSet()
        );
        var workspace = repo.Pando("describe", "workspace").Exits(0).Out;
        Assert.Matches(
            @"docs +custom[^\n]*\nrenamed +node +lib +The library\n(.|\n)*web/package.json +the config ignores it",
            workspace
        );
        Assert.DoesNotContain("hunter2", described.Out + workspace + repo.Pando("describe", "project", "lib").Out);
    }

    [Theory]
    [InlineData("yaml")]
    [InlineData("json")]
    [InlineData("jsonnet")]
    public void Init_guesses_outputs_and_never_overwrites(string format)
    {
        using var repo = new Repo(Packages);
        repo.Pando("init", "--format", format).Exits(0);
        string Outputs(string name) =>
            repo.Pando("describe", "project", name, "--json").Json["tasks"]![0]!["outputs"]![0]!.ToString();
        Assert.Equal((".next/**", "out/**"), (Outputs("web"), Outputs("lib")));
        repo.Pando("init").IsRefused("never overwrites");

        repo.Pando("init", "../new/place", "--format", format).Exits(0);
        Assert.True(repo.Has("../new/place/.git"));
        Assert.Empty(repo.List("-C", "../new/place"));
    }
}
