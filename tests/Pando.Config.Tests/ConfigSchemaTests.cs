using System.Text.Json.Nodes;
using Pando.Model.Configuration;
using static Pando.Config.Tests.Trees;

namespace Pando.Config.Tests;

public class ConfigSchemaTests
{
    [Theory]
    [InlineData("con")]
    [InlineData("NUL.1")]
    [InlineData("1.0.")]
    public void Only_Windows_refuses_the_file_names_that_it_reserves(string name) =>
        Assert.Equal(!OperatingSystem.IsWindows(), ConfigSchema.IsPortableFileName(name));

    [Theory]
    [InlineData("make", "{command: make}")]
    [InlineData("false", "{enabled: false}")]
    [InlineData("'false'", "{command: false}")]
    [InlineData("{dependsOn: ^build}", "{dependsOn: [{task: ^build}]}")]
    [InlineData("{scope: WorkSpace, cwd: }", "{scope: workspace}")]
    [InlineData("{executor: 'file:x.js', inputs: '!//a'}", "{executor: {url: file:x.js}, inputs: [!//a]}")]
    public void Short_forms_of_a_task_are_expanded(string task, string expected) =>
        Assert.Equal(expected, Print(ValidateTask(task)));

    [Theory]
    [InlineData("{comand: x}", "unknown key 'comand' in 'build'. Did you mean 'command'?")]
    [InlineData("{command: a, commands: [b]}", "'build' has both 'command' and 'commands'. Keep one.")]
    [InlineData("{dependsOn: [{status: ok}]}", "'dependsOn' needs 'task'.")]
    [InlineData("{timeout: soon}", "'timeout' must be a duration, such as 90s, 5m or 1d.")]
    [InlineData("{command: []}", "'command' must be a command, or a list that is not empty.")]
    [InlineData("{env: {A=B: x}}", "each key of 'env' must be a name with no =.")]
    [InlineData("{persistent: 'true'}", "'persistent' must be true or false.")]
    [InlineData("{scope: all}", "'scope' must be project or workspace.")]
    public void An_invalid_task_is_refused_with_the_reason(string task, string expected) =>
        Assert.Equal($"f:1: {expected}", CatchError(() => ValidateTask(task)));

    [Theory]
    [InlineData("/etc/hosts")]
    [InlineData("C:/src")]
    [InlineData("!")]
    public void A_pattern_must_start_in_the_project_or_the_workspace(string pattern) =>
        Assert.Equal(
            "f:1: each item of 'inputs' must be a pattern that starts in the project's folder, "
                + "or at the workspace with //.",
            CatchError(() => ValidateTask($"{{inputs: ['{pattern}']}}"))
        );

    [Theory]
    [InlineData("pando.schema.json", false)]
    [InlineData("pando.project.schema.json", true)]
    public void The_shipped_JSON_Schema_is_up_to_date(string file, bool isProject)
    {
        var shipped = JsonNode.Parse(File.ReadAllText(Path.Join(Repository.Root, "schemas", file)))!;

        var generated = ConfigSchema.ToJsonSchema(isProject ? ConfigSchema.Project : ConfigSchema.Workspace);

        Assert.Equal(shipped.ToJsonString(), generated.ToJsonString());
    }

    [Theory]
    [InlineData("s3://bucket/prefix", "s3")]
    [InlineData("turbo+https://cache.test?team=a", "turbo+https")]
    [InlineData("file:///cache", "file")]
    [InlineData("/cache", null)]
    [InlineData("ftp://cache.test", null)]
    public void A_remote_cache_has_one_of_a_few_schemes(string address, string? expected) =>
        Assert.Equal(expected, RemoteCacheConfig.ParseAddress(address)?.Scheme);

    private static ConfigNode? ValidateTask(string task) =>
        ConfigSchema.Workspace.Validate(ParseYaml($"tasks: {{build: {task}}}"), "the config")["tasks"]!["build"];
}
