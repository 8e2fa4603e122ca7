using Pando.Engine.Workspaces;
using Pando.Features.Focus;

namespace Pando.Features.Tests.Focus;

public class FocusSetTests
{
    private readonly FakeRepo _repo = new("apps/web: libs/ui", "apps/web/nested:", "libs/ui:", "libs/db:");

    [Fact]
    public void The_files_are_those_of_the_dependencies_and_the_settings_above_them()
    {
        _repo.Write("libs/settings.txt", "").Write(".config/tools.json", "").Write("docs/index.md", "");
        using var workspace = _repo.Open();

        Assert.Equal(
            [".config/tools.json", "apps/web/project.fake", "libs/settings.txt", "libs/ui/project.fake"],
            FocusOnWeb(workspace).Files.Order().Select(file => file.Value)
        );
    }

    [Fact]
    public void The_recorded_inputs_of_kept_tasks_and_checks_are_kept_with_their_file()
    {
        _repo.Write("data/a", "").Write("data/b", "").Write("data/c", "");
        const string Entries = "{'ui:test': [data/a], 'web:linter (check)': [data/b], 'db:test': [data/c]}";
        using var workspace = _repo.Write("pando.inputs.yaml", $"version: 1\ntasks: {Entries}").Open();

        Assert.Equal(
            ["apps/web/project.fake", "data/a", "data/b", "libs/ui/project.fake", "pando.inputs.yaml"],
            FocusOnWeb(workspace).Files.Order().Select(file => file.Value)
        );
    }

    [Fact]
    public void A_task_brings_in_the_project_that_it_depends_on()
    {
        using var workspace = _repo.Configure("tasks: {test: {dependsOn: ['db:build']}}").Open();

        Assert.Equal(["db", "ui", "web"], FocusOnWeb(workspace).Projects.Select(project => project.Name).Order());
    }

    [Fact]
    public void The_patterns_name_whole_folders_and_leave_out_a_nested_project()
    {
        _repo.Configure("tasks: {build: {inputs: ['//my data/*.csv']}}").Write("docs/index.md", "");
        using var workspace = _repo.Open();
        var root = workspace.Checkout.Root;

        var patterns = new SparsePatternBuilder(root, root, FocusOnWeb(workspace)).Build();

        Assert.Equal(
            @"/* !/*/ /apps/* !/apps/*/ /apps/web !/apps/web/nested /libs/* !/libs/*/ /libs/ui /my\ data/*.csv",
            string.Join(' ', patterns)
        );
    }

    private static FocusSet FocusOnWeb(Workspace workspace) =>
        FocusSet.Find(workspace, workspace.FindByNameOrPath("web"), []);
}
