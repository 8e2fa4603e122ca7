using Pando.Engine.Planning;
using Pando.Model.Inputs;
using Pando.Platform;

namespace Pando.Engine.Tests.Caching;

public class KeyTests
{
    [Fact]
    public void A_simple_task_has_exactly_these_parts()
    {
        var repo = new FakeRepo("app: lib", "lib:").Write("app/a.txt", "one");
        repo.Configure("tasks: {build: {env: {MODE: fast}}}");

        var parts = repo.Keys("app:build")["app:build"].Parts;

        string[] expected =
        [
            "Tool pando's keys",
            "Tool platform",
            "Definition id",
            "Definition inputs, outputs or envInputs setting",
            "Definition command",
            "Variable MODE",
            "File app/a.txt",
            "File app/project.fake",
            "Dependency lib:build",
            "Dependency lib:build's output",
        ];
        Assert.Equal(expected, parts.Select(part => $"{part.Kind} {part.Name}"));
        Assert.Equal("2", parts[0].DisplayValue);
        Assert.Equal("app:build in app", parts[2].DisplayValue);
        Assert.Null(parts[5].DisplayValue);
        Assert.Equal(Digest.Compute("one"), parts[6].ValueHash);
    }

    /// <summary>If this fails, every entry that users have stored will miss.</summary>
    [Fact]
    public void A_key_is_the_same_as_in_earlier_versions()
    {
        var repo = new FakeRepo("app: lib", "lib: core", "core:").Write("lib/a.txt", "one");
        repo.Write(".gitignore", "*.local").Write("app/env.local", "secret");
        repo.Configure("tasks: {lint: {command: lint, cwd: ., env: {A: b}, cache: {portable: true}, outputs: [out]}}");

        var parts = repo.Keys("app:lint", new PlanOptions { Arguments = ["env.local"] })["app:lint"].Parts;
        parts.RemoveAll(part => part.Name == "platform");

        Assert.Equal(
            "27ef45b242ed9482dad61b3317d0090fc49a6bf92f64f8a19e8a1de68c481d69",
            parts.ComputeHash().ToString()
        );
    }

    [Theory]
    [InlineData("lib/a.txt", "edited", true)]
    [InlineData("lib/a.txt", "one\r\n", true)]
    [InlineData("lib/a.txt", "\uFEFFone\n", true)]
    [InlineData("lib/new.txt", "", true)]
    [InlineData("lib/a.txt", "one\n", false)]
    [InlineData("lib/debug.log", "ignored by git", false)]
    [InlineData("lib/dist/out.js", "an output", false)]
    [InlineData("README.md", "outside the project", false)]
    public void Only_the_bytes_and_names_of_sources_move_a_key(string path, string text, bool movesKey)
    {
        var repo = new FakeRepo("lib:").Write("lib/a.txt", "one\n").Write(".gitignore", "*.log");
        repo.Configure("tasks: {build: {outputs: [dist/**]}}");

        var moved = repo.KeysChangedBy("build", _ => repo.Write(path, text));

        Assert.Equal(movesKey, moved.Contains("lib:build"));
    }

    [Theory]
    [InlineData("command: other", true)]
    [InlineData("command: lint, env: {A: b}", true)]
    [InlineData("command: lint, cwd: src", true)]
    [InlineData("command: lint, outputs: [out]", true)]
    [InlineData("command: lint, envInputs: [NEVER_SET]", true)]
    [InlineData("command: lint, description: Lints", false)]
    [InlineData("command: lint, timeout: 5s", false)]
    public void Only_settings_that_can_change_the_result_move_a_key(string settings, bool movesKey)
    {
        var repo = new FakeRepo("lib:").Write("lib/src/a.txt", "one");
        repo.Configure("tasks: {lint: {cache: true, command: lint}}");

        var moved = repo.KeysChangedBy("lint", _ => repo.Configure($"tasks: {{lint: {{cache: true, {settings}}}}}"));

        Assert.Equal(movesKey, moved.Contains("lib:lint"));
    }

    [Theory]
    [InlineData("lib/src/a.txt", true)]
    [InlineData("shared/data.json", true)]
    [InlineData("lib/src/a.md", false)]
    [InlineData("lib/other.txt", false)]
    public void Listed_inputs_replace_the_default_ones(string path, bool movesKey)
    {
        var repo = new FakeRepo("lib:");
        repo.Configure("tasks: {lint: {command: lint, cache: true, inputs: ['src/**', '!**/*.md', '//shared/**']}}");

        var moved = repo.KeysChangedBy("lint", _ => repo.Write(path, "new"));

        Assert.Equal(movesKey, moved.Contains("lib:lint"));
    }

    [Fact]
    public void A_file_that_two_patterns_match_is_hashed_once()
    {
        var repo = new FakeRepo("lib:").Write("lib/a.txt", "one");
        repo.Configure("tasks: {build: {inputs: [$default, '*.txt']}}");

        Assert.Equal(["lib/a.txt", "lib/project.fake"], GetFileParts(repo, "lib:build"));
    }

    [Fact]
    public void An_empty_environment_variable_differs_from_an_unset_one()
    {
        var repo = new FakeRepo("lib:");

        Assert.Equal(["lib:build"], repo.KeysChangedBy("build", _ => repo.Variables["MODE"] = ""));
    }

    [Fact]
    public void The_path_of_the_checkout_is_not_in_the_key()
    {
        var here = new FakeRepo { Disk = new FakeDisk("-- lib/project.fake --", "/fake-disk/here") };
        var there = new FakeRepo { Disk = new FakeDisk("-- lib/project.fake --", "/fake-disk/over/there") };

        Assert.Equal(here.Keys("build")["lib:build"].Hash, there.Keys("build")["lib:build"].Hash);
    }

    [Fact]
    public void A_dependency_with_no_task_to_wait_for_is_keyed_by_its_sources()
    {
        var repo = new FakeRepo("app: lib", "lib: core", "core:", "other:");
        repo.Configure("tasks: {lint: {command: lint, cache: true}}");

        var moved = repo.KeysChangedBy("lint", _ => repo.Write("core/a.txt", "new"));

        Assert.Equal(["app:lint", "core:lint", "lib:lint"], moved);
    }

    [Theory]
    [InlineData("^lint", false)]
    [InlineData("^generate", true)]
    public void Only_a_task_of_the_same_name_narrows_what_counts_in_a_dependency(string dependsOn, bool movesKey)
    {
        var repo = new FakeRepo("app: lib", "lib:").Write("lib/src/a.txt", "one");
        repo.Configure(
            $$"""
            tasks:
              generate: {command: generate, cache: true, inputs: [src/**]}
              lint: {command: lint, cache: true, inputs: [src/**], dependsOn: [{{dependsOn}}]}
            """
        );

        var moved = repo.KeysChangedBy("app:lint", _ => repo.Write("lib/notes.txt", "new"));

        Assert.Equal(movesKey, moved.Contains("app:lint"));
    }

    [Theory]
    [InlineData("env.local", "lib/env.local")]
    [InlineData("*.local", "lib/*.local")]
    [InlineData("data", "lib/data")]
    [InlineData("../shared.json", "shared.json")]
    [InlineData("missing.txt", null)]
    [InlineData("**/*.local", null)]
    [InlineData("project.fake", null)]
    [InlineData("/dev/null", null)]
    public void A_path_that_an_argument_names_is_added_to_the_key(string argument, string? addedPart)
    {
        var repo = new FakeRepo("lib:").Configure("tasks: {lint: {command: lint, cache: true}}");
        repo.Write(".gitignore", "*.local\ndata/").Write("shared.json", "{}");
        repo.Write("lib/env.local", "secret").Write("lib/data/table.csv", "1,2");

        var fileParts = GetFileParts(repo, "lib:lint", argument);

        Assert.Equal("lib/project.fake", fileParts[0]);
        Assert.Equal(addedPart, fileParts.Skip(1).SingleOrDefault());
    }

    [Fact]
    public void A_task_has_no_key_if_the_run_leaves_out_its_dependency()
    {
        var repo = new FakeRepo("app: lib", "lib:");

        Assert.Empty(repo.Keys("app:build", new PlanOptions { SkipsDependencies = true }));
    }

    private static List<string> GetFileParts(FakeRepo repo, string task, params string[] arguments)
    {
        var parts = repo.Keys(task, new PlanOptions { Arguments = arguments })[task].Parts;
        return [.. parts.Where(part => part.Kind == KeyPartKind.File).Select(part => part.Name)];
    }
}
