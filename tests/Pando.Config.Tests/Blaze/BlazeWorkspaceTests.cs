using Pando.Config.Blaze;
using Pando.Model.Configuration;
using static Pando.Config.Tests.Trees;

namespace Pando.Config.Tests.Blaze;

public class BlazeWorkspaceTests
{
    [Theory]
    [InlineData("""{"name": "w", "projects": {}}""", true)]
    [InlineData("""{"name": "w", "projects": {""", true)]
    [InlineData("""{"name": "w", "version": 2, "projects": {}}""", false)]
    [InlineData("""{"folders": []}""", false)]
    public void A_workspace_file_is_told_from_those_of_other_tools(string json, bool isBlaze)
    {
        using var workspace = TemporaryWorkspace.Create($"-- workspace.json --\n{json}");

        Assert.Equal(isBlaze, BlazeFiles.FindWorkspaceFile(workspace.Folder) is not null);
    }

    [Fact]
    public void Settings_keep_the_meaning_that_they_have_in_Blaze()
    {
        var tree = Translate(
            "-- workspace.yml --\n{name: w, settings: {logLevel: Info, defaultSelector: {include: a}}}"
        );

        Assert.Equal("{logLevel: warn, defaultSelector: {include: [.*(?:a).*]}}", Print(tree["settings"]));
    }

    [Theory]
    [InlineData("{commands: ['make  all']}", "[{program: make, arguments: [all]}]")]
    [InlineData("{shell: pwsh, commands: ['a | b']}", "[{program: pwsh, arguments: [-Command, a | b]}]")]
    [InlineData(
        "{commands: [{program: a, environment: {K: v, BLAZE_TARGET: x}}]}",
        "[{program: a, arguments: [], environment: {K: v}}]"
    )]
    public void Standard_commands_become_a_list_of_steps(string options, string expected) =>
        Assert.Equal(expected, Print(TranslateTarget($"{{executor: 'std:commands', options: {options}}}")["commands"]));

    [WindowsFact]
    public void Cmd_gets_a_command_or_a_script_as_one_line()
    {
        var shell = new BlazeShell("cmd", Kind: null);

        Assert.Equal(["cmd", "/d", "/s", "/c", "gen \"a b\""], shell.WrapCommand("gen \"a b\""));
        Assert.Equal(["cmd", "/d", "/s", "/c", "\"C:\\a b.cmd\" c"], shell.WrapScript([@"C:\a b.cmd", "c"]));
    }

    [WindowsFact]
    public void An_input_on_another_drive_is_still_relative()
    {
        var target = TranslateTarget("{cache: {invalidateWhen: {inputChanges: [{root: 'Q:/data', pattern: a}]}}}");

        Assert.EndsWith("../Q:/data/a", target["inputs"]!.Texts[^1]);
    }

    [Fact]
    public void A_dependency_may_name_another_project() =>
        Assert.Equal(
            "[{task: lint, mayBeMissing: true}, {task: build, projects: [lib], mayBeMissing: true}]",
            Print(TranslateTarget("{dependencies: [lint, 'lib:build']}")["dependsOn"])
        );

    [Theory]
    [InlineData("'file:tool'", "{url: file:tool, pull: false}")]
    [InlineData("{url: 'https://git.test/x', format: Git, tag: v1}", "{url: git+https://git.test/x#v1, pull: false}")]
    [InlineData("'npm:tool'", "absent")]
    public void A_custom_executor_comes_from_a_folder_or_from_git(string executor, string expected)
    {
        var task = TranslateTarget($"{{executor: {executor}}}");

        Assert.Equal(expected, Print(task["executor"]));
        Assert.Equal(task["executor"] is null, task["unsupported"] is not null);
    }

    [Fact]
    public void InvalidateWhen_becomes_rules_for_skipping_the_task()
    {
        var task = TranslateTarget(
            "{cache: {invalidateWhen: {expired: {amount: 2, unit: Hours}, "
                + "inputChanges: [{pattern: '*.h', root: ../include, exclude: [x.h], behavior: Timestamps}]}}}"
        );

        var rules = BlazeInvalidation.Read(task["rerunWhen"]!, task["env"]);

        Assert.Equal(7200, rules.MaxAgeSeconds);
        Assert.Empty(rules.ConfiguredVariables);
        var watched = Assert.Single(rules.Inputs);
        Assert.Equal("../include", watched.Folder);
        Assert.Equal(["*.h", "!x.h"], watched.Patterns);
        Assert.True(watched.ByTimestamp);
    }

    [Fact]
    public void A_Rhai_helper_fails_only_the_target_that_uses_it()
    {
        var task = TranslateTarget("{description: '{{stamp}}'}", otherFiles: "-- .blaze/helpers/stamp.rhai --");

        Assert.StartsWith("this uses the Rhai helper 'stamp' (.blaze/helpers/stamp.rhai)", task["unsupported"]!.Text);
    }

    [Fact]
    public void Variables_come_from_their_file_then_its_includes_then_the_command_line()
    {
        var tree = Translate(
            """
            -- workspace.yml --
            name: '{{vars.a}} {{vars.b}} {{vars.c.d}}'
            -- .blaze/variables.yml --
            {vars: {a: main, b: main, c: {d: main}}, include: [more.yml, {path: missing.yml, optional: true}]}
            -- .blaze/more.yml --
            {b: included, c: {d: included}}
            """,
            new VariableOverride("str", "c.d=flag")
        );

        Assert.Equal("main included flag", tree["name"]!.Text);
    }

    [Fact]
    public void A_string_variable_needs_a_name() =>
        Assert.Equal(
            "--str-var takes NAME=value, and was given '=x'.",
            CatchError(() => Translate("-- workspace.yml --\nname: w", new VariableOverride("str", "=x")))
        );

    private static ConfigNode Translate(string files, params VariableOverride[] overrides)
    {
        using var workspace = TemporaryWorkspace.Create(files);
        return BlazeWorkspace.Translate(workspace.Reader, Path.Join(workspace.Folder, "workspace.yml"), overrides);
    }

    private static ConfigNode TranslateTarget(string target, string otherFiles = "")
    {
        var tree = Translate(
            "-- workspace.yml --\n{name: w, projects: {app: app}}\n"
                + $"-- app/project.yml --\ntargets: {{build: {target}}}\n{otherFiles}"
        );
        return tree["projects"]!["app"]!["tasks"]!["build"]!;
    }
}
