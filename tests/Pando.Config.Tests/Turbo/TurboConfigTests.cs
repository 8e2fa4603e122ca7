using Pando.Config.Turbo;
using Pando.Model.Configuration;
using Pando.Platform.Files;
using static Pando.Config.Tests.Trees;

namespace Pando.Config.Tests.Turbo;

public class TurboConfigTests
{
    [Fact]
    public void A_root_entry_for_one_package_replaces_the_common_task()
    {
        using var workspace = TemporaryWorkspace.Create(
            """
            -- turbo.json --
            {"tasks": {"build": {"outputs": ["dist"], "env": ["A"]}, "web#build": {"env": ["B"]}, "//#lint": {}}}
            """
        );
        var turbo = TurboConfig.Read(workspace.Reader)!;

        var build = turbo.GetPackageTasks("web", configFolder: null, ["next"], _ => null).ByName["build"][0];

        Assert.Empty(build.Outputs);
        Assert.Equal(["B", "NEXT_PUBLIC_*"], build.EnvInputs);
        Assert.True(turbo.GetWorkspaceTasks().ByName["lint"][0].IsWorkspaceWide);
    }

    [Fact]
    public void A_package_file_extends_others_and_may_remove_tasks()
    {
        using var workspace = TemporaryWorkspace.Create(
            """
            -- turbo.json --
            {"tasks": {"build": {"outputs": ["root"], "env": ["A"]}, "lint": {}, "test": {}}}
            -- base/turbo.json --
            {"extends": ["//"], "tasks": {"build": {"outputs": ["$TURBO_EXTENDS$", "base"]}, "test": {"command": null}}}
            -- web/turbo.json --
            {"extends": ["//", "base"], "tasks": {"build": {"env": ["B"]}, "lint": {"extends": false}}}
            """
        );

        var tasks = ReadWebTasks(workspace);

        Assert.Equal(["root", "base"], tasks["build"][0].Outputs);
        Assert.Equal(["B"], tasks["build"][0].EnvInputs);
        Assert.False(tasks["lint"][0].IsEnabled);
        Assert.False(tasks["test"][0].IsEnabled);
        Assert.Contains(Path.Join(workspace.Folder, "base", "turbo.json"), workspace.Reader.WorkspaceWideFiles);
    }

    [Fact]
    public void Extending_an_unknown_package_is_an_error()
    {
        using var workspace = TemporaryWorkspace.Create(
            "-- turbo.json --\n{}\n-- web/turbo.json --\n{\"extends\": [\"nowhere\"]}"
        );

        Assert.Equal(
            "web/turbo.json:1: there is no package 'nowhere' to extend.",
            CatchError(() => ReadWebTasks(workspace))
        );
    }

    [Fact]
    public void An_unknown_key_is_only_a_warning()
    {
        using var workspace = TemporaryWorkspace.Create("-- turbo.json --\n\uFEFF{\r\n\"ui\": 1,\r\n\"novelty\": 1}");

        Assert.NotNull(TurboConfig.Read(workspace.Reader));
        Assert.Equal(
            ["turbo.json:3: pando does not know 'novelty' and ignores it, so a result may differ from turbo's."],
            workspace.Warnings
        );
    }

    [Fact]
    public void A_value_of_the_wrong_type_is_an_error()
    {
        using var workspace = TemporaryWorkspace.Create("-- turbo.json --\n{\"tasks\": []}");

        Assert.Equal("turbo.json:1: 'tasks' must be a map.", CatchError(() => TurboConfig.Read(workspace.Reader)));
    }

    [Fact]
    public void Concurrency_never_raises_parallelism() =>
        Assert.Null(new TurboGlobals(ParseYaml("concurrency: 200%")).TranslateConcurrency());

    [Fact]
    public void Concurrency_must_be_positive() =>
        Assert.Equal(
            "f:1: 'concurrency' must be a count, or a percentage such as \"50%\".",
            CatchError(new TurboGlobals(ParseYaml("concurrency: 0")).TranslateConcurrency)
        );

    private static Dictionary<string, TaskSettings[]> ReadWebTasks(TemporaryWorkspace workspace)
    {
        static WorkspacePath? FindFolder(string package) => package == "base" ? new WorkspacePath(package) : null;

        var turbo = TurboConfig.Read(workspace.Reader)!;
        return turbo.GetPackageTasks("web", new WorkspacePath("web"), dependencies: [], FindFolder).ByName;
    }
}
