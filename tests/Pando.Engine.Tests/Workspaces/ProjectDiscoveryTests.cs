using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Tests.Workspaces;

public class ProjectDiscoveryTests
{
    [Fact]
    public void Projects_are_sorted_by_name_and_not_by_folder()
    {
        var repo = new FakeRepo("a/zebra:", "b/ant:");

        Assert.Equal(["ant", "zebra"], ListNames(repo));
    }

    [Fact]
    public void An_ignored_folder_hides_every_manifest_under_it()
    {
        var repo = new FakeRepo("app:", "old/deep/lib:").Configure("ignore: [old]");

        Assert.Equal(["app"], ListNames(repo));
        Assert.Equal(["old/deep/lib/project.fake: the config ignores it"], ListSkipped(repo));
    }

    [Fact]
    public void With_discovery_off_only_declared_projects_count()
    {
        var repo = new FakeRepo("app:", "lib:").Configure("{ discover: false, projects: { web: { path: app } } }");

        Assert.Equal(["web"], ListNames(repo));
        Assert.Equal(["lib/project.fake: the config turns discovery off"], ListSkipped(repo));
    }

    [Fact]
    public void A_fixture_is_skipped_only_if_it_lies_in_a_project()
    {
        var repo = new FakeRepo("app:", "app/fixtures/sample:", "templates/starter:");
        const string Reason = "it is among a project's fixtures or templates, and nothing references it";

        Assert.Equal(["app", "starter"], ListNames(repo));
        Assert.Equal([$"app/fixtures/sample/project.fake: {Reason}"], ListSkipped(repo));
    }

    [Fact]
    public void A_project_file_renames_a_project_or_makes_its_folder_one()
    {
        var repo = new FakeRepo("app:")
            .Write("app/pando.project.yaml", "\uFEFFname: web\r\n")
            .Write("docs/pando.project.yaml", "tags: [text]");

        var projects = repo.Open().Projects.Select(project => $"{project.Name} {project.Kind}");

        Assert.Equal(["docs custom", "web fake"], projects);
    }

    [Fact]
    public void Projects_with_the_same_name_are_named_by_their_folders()
    {
        var repo = new FakeRepo("a/lib:", "b/lib:");

        var error = Assert.Throws<UsageException>(() => repo.Open().GetProject("lib"));

        Assert.Equal(["a/lib", "b/lib"], ListNames(repo));
        Assert.Equal("'lib' names 2 projects: a/lib, b/lib. Use one of these names.", error.Message);
    }

    [Fact]
    public void A_name_from_the_config_wins_a_clash()
    {
        var repo = new FakeRepo("a/lib:", "b/lib:").Configure("projects: { lib: { path: b/lib } }");

        Assert.Equal(["a/lib", "lib"], ListNames(repo));
        Assert.Equal("b/lib", repo.Open().GetProject("lib").Folder.Value);
    }

    [Theory]
    [InlineData("apq: {}", "no project is called 'apq', so it needs a path. Did you mean 'app'?")]
    [InlineData("x: { path: gone }", "the project 'x' is declared at gone, which does not exist.")]
    [InlineData("x: { path: ../x }", "the project 'x' lies outside the workspace. Give a path inside it.")]
    [InlineData("x: { path: pando.yaml }", "pando.yaml is neither a folder nor a project's manifest.")]
    [InlineData("x: { path: app }, y: { path: app }", "'y' and 'x' are both the project at app. Keep one.")]
    [InlineData(
        "app: { dependsOn: [apq] }",
        "there is no project 'apq'. Did you mean 'app'? 'pando list' shows them all."
    )]
    public void A_wrong_declaration_is_reported_at_its_line(string declarations, string expected)
    {
        var repo = new FakeRepo("app:").Configure($"projects: {{ {declarations} }}");

        var error = Assert.Throws<UsageException>(repo.Open);

        Assert.Equal($"pando.yaml:1: {expected}", error.Message.Split('\n')[0]);
    }

    [Theory]
    [InlineData("app/main.txt", "app")]
    [InlineData("app/plugin/src/main.txt", "plugin")]
    [InlineData("README.md", null)]
    [InlineData("../app/main.txt", null)]
    public void A_file_belongs_to_the_innermost_project(string file, string? expected)
    {
        using var workspace = new FakeRepo("app:", "app/plugin:").Open();

        Assert.Equal(expected, workspace.FindOwners(new WorkspacePath(file)).SingleOrDefault()?.Name);
    }

    private static string[] ListNames(FakeRepo repo) => [.. repo.Open().Projects.Select(project => project.Name)];

    private static string[] ListSkipped(FakeRepo repo) =>
        [.. repo.Open().SkippedManifests.Select(skipped => $"{skipped.Manifest}: {skipped.Reason}")];
}
