using Pando.Config.Syntax;
using Pando.Ecosystems.Common;
using Pando.Ecosystems.Mix;
using Pando.Ecosystems.Tests.Common;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Mix;

public class MixFileTests
{
    private static readonly WorkspacePath Manifest = new("app/mix.exs");

    private readonly FakeDisk _disk = new();

    [Fact]
    public void The_dependencies_and_folders_of_all_environments_count()
    {
        var file = Evaluate(
            """
            {"files": [], "variables": [], "configs": [
              {"settings": {"app": "app"}, "deps": [{"name": "plug", "range": "~> 1.0"}]},
              {"settings": {"elixirc_paths": ["lib", "support"]}, "deps": [{"name": "lib", "path": "../lib"}]}
            ]}
            """
        );

        Assert.Equal("app", file.App);
        Assert.Equal([new PackageReference("plug", "~> 1.0")], file.Packages);
        Assert.Equal([new PathReference("lib", new WorkspacePath("lib/mix.exs"))], file.PathDependencies);
        Assert.Equal(["app/lib", "app/support"], file.ElixirFolders.ToTexts());
    }

    [Fact]
    public void A_manifest_that_cannot_be_evaluated_keeps_its_name_and_edges()
    {
        _disk.Write(
            Manifest.Value,
            "\uFEFF# app: :old\r\napp: :app, deps: [{:a, path: \"../libs/a\"},\r\n{:b, in_umbrella: true}"
        );

        var file = Evaluate("""{"error": "** (SyntaxError) oops"}""");

        Assert.Equal("app/mix.exs cannot be evaluated: (SyntaxError) oops", file.Problem);
        Assert.Equal("app", file.App);
        Assert.Equal(["libs/a/mix.exs", "b/mix.exs"], file.PathDependencies.Select(path => path.Manifest).ToTexts());
    }

    [Theory]
    [InlineData("app/apps/one/mix.exs", true)]
    [InlineData("app/apps/two/mix.exs", false)]
    [InlineData("app/other/one/mix.exs", false)]
    public void An_umbrella_has_only_the_applications_that_it_lists(string manifest, bool isMember)
    {
        var umbrella = EvaluateSettings("""{"apps_path": "apps", "apps": ["one"]}""");

        Assert.Equal(isMember, umbrella.HasMember(new WorkspacePath(manifest)));
    }

    [Fact]
    public void Config_files_are_followed_through_imports_for_the_variables_that_they_read()
    {
        _disk.Write("app/config/config.exs", "import_config \"#{config_env()}.exs\"");
        _disk.Write("app/config/prod.exs", "System.fetch_env!(\"PORT\")");

        Assert.Equal(["PORT"], new MixConfigFiles(_disk.Root, EvaluateSettings("{}")).FindVariables());
    }

    [Theory]
    [InlineData("defmodule Mix.Tasks.Gen.Docs do", "Gen.Docs")]
    [InlineData("defmodule Mix.Tasks.A do\r\n  defmodule B do\r\n  end\r\nend\r\ndefmodule C do", "A A.B")]
    [InlineData("defmodule App do", "")]
    public void A_source_file_gives_the_task_modules_that_it_defines(string code, string modules) =>
        Assert.Equal(modules, string.Join(' ', MixTaskFinder.Scan(code).Select(match => match.Text)));

    [Theory]
    [InlineData("deps.get", true)]
    [InlineData("gen.api_docs", true)]
    [InlineData("gen.other", false)]
    [InlineData("Not A Task", false)]
    public void A_task_is_found_in_Mix_or_in_the_project(string task, bool isFound)
    {
        _disk.Write("app/lib/task.ex", "defmodule Mix.Tasks.Gen.ApiDocs do");
        var noSharedPaths = new SharedPaths(null, _disk.Root);
        var project = new MixProject(EvaluateSettings("{}"), new Dictionary<WorkspacePath, MixFile>(), noSharedPaths);
        using var cache = new SourceScanCache(_disk.OpenCheckout(), "tasks", MixTaskFinder.Scan);

        var finder = new MixTaskFinder(_disk.Root, cache, () => new HashSet<string> { "Deps.Get" }, [project]);

        Assert.Equal(isFound, finder.HasTask(project, task));
    }

    [Fact]
    public void What_a_manifest_reads_in_the_repository_is_an_input()
    {
        // On Windows, Elixir writes a path with slashes, and its drive in lower case.
        var folder = _disk.Root.Folder.Replace('\\', '/').ToLowerInvariant();
        var file = Evaluate(
            $$"""{"files": ["{{folder}}/VERSION", "{{folder}}-b/a"], "variables": [], "configs": [{"settings": {} }]}"""
        );
        var project = new MixProject(file, new Dictionary<WorkspacePath, MixFile>(), new SharedPaths(null, _disk.Root));

        var inputs = MixInputs.Find(
            new FileFinder(_disk.OpenCheckout(), MixFile.FileName),
            _disk.Root,
            project,
            umbrella: null
        );

        Assert.Contains(new WorkspacePath("VERSION"), inputs.Groups[0].Files);
        Assert.DoesNotContain(new WorkspacePath("../repo-b/a"), inputs.Groups[0].Files);
    }

    private MixFile EvaluateSettings(string settings) =>
        Evaluate($$"""{"files": [], "variables": [], "configs": [{"settings": {{settings}} }]}""");

    private MixFile Evaluate(string json) =>
        MixFile.ReadEvaluation(_disk.Root, Manifest, JsonParser.Parse(new SourceFile("mix.exs", json)));
}
