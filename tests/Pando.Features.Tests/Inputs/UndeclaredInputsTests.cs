using Pando.Engine.Workspaces;
using Pando.Features.Inputs;

namespace Pando.Features.Tests.Inputs;

public class UndeclaredInputsTests
{
    private readonly FakeRepo _repo = new FakeRepo("p/app: p/lib", "p/lib: p/core", "p/core:", "p/other:").Write(
        ".gitignore",
        "*.local"
    );

    [Theory]
    [InlineData("rates.json", true)]
    [InlineData("p/other/a", true)]
    [InlineData("p/app/a.local", true)]
    [InlineData("recorded/a.local", true)]
    [InlineData("p/app/a", false)]
    [InlineData("p/core/a", false)]
    [InlineData("listed/a", false)]
    [InlineData("excluded/a", false)]
    [InlineData("shared.txt", false)]
    [InlineData("recorded/a", false)]
    public void A_file_is_undeclared_if_nothing_covers_it(string file, bool isUndeclared)
    {
        _repo.Configure("sharedInputs: [shared.txt]\ntasks: {test: {inputs: [//listed, '!//excluded']}}");
        _repo.Write("pando.inputs.yaml", "version: 1\ntasks: {'app:test': [recorded/**]}");
        using var workspace = _repo.Write(file, "").Observe("app:test", read: $"{file} deleted.txt").Open();

        Assert.Equal(isUndeclared ? [file] : [], Find(workspace).Files.Select(path => path.Value));
    }

    [Theory]
    [InlineData("true", 1)]
    [InlineData("auto", 0)]
    public void An_automatic_task_needs_no_declaration_of_its_own_sources(string cache, int count)
    {
        _repo.Configure($"tasks: {{test: {{command: x, inputs: [src], cache: {cache}}}}}").Write("p/app/a", "");
        using var workspace = _repo.Observe("app:test", read: "p/app/a").Open();

        Assert.Equal(count, Find(workspace).Files.Count);
    }

    [Theory]
    [InlineData("d/a d/b", "", "", "d/a d/b")]
    [InlineData("d/a d/b d/e/c", "", "", "d/**")]
    [InlineData("d/e/a d/e/b d/e/c", "", "", "d/e/**")]
    [InlineData("d/e/a", "", "d d/e", "d/**")]
    [InlineData("d/a.x d/b.x d/c.x d/a.y", "d/b.y", "", "d/*.x d/a.y")]
    [InlineData("d/a.x", "d/b.y", "d", "d/*.x")]
    [InlineData("d/a.x", "d/b.x", "d", "d/a.x")]
    [InlineData("d/a d/b.local", "", "d", "d/** d/b.local")]
    [InlineData("a.x b.x c.x p/a.x", "", ". p", "a.x b.x c.x p/a.x")]
    [InlineData("p/other/project.fake", "", "p/other", "p/other/project.fake")]
    [InlineData("gen/a.x", "", "gen", "gen/*.x")]
    [InlineData("gen/a.out", "", "gen", "gen/a.out")]
    [InlineData("[d]/a", "", "[d]", "[[]d]/**")]
    public void Files_fold_into_patterns_that_cover_them(string read, string unread, string listed, string expected)
    {
        _repo.Configure("projects: {other: {path: p/other, tasks: {build: {outputs: ['//gen/x*.out']}}}}");
        foreach (var file in $"{read} {unread}".Trim().Split(' '))
            _repo.Write(file, "");
        using var workspace = _repo.Observe("app:test", read, listed: listed).Open();

        var patterns = new PatternFolder(workspace).Fold(Find(workspace));

        Assert.Equal(expected, string.Join(' ', patterns));
        _repo.Write("pando.inputs.yaml", $"version: 1\ntasks: {{'app:test': ['{string.Join("', '", patterns)}']}}");
        using var recorded = _repo.Open();
        Assert.Empty(Find(recorded).Files);
    }

    private static UndeclaredInputs Find(Workspace workspace) =>
        UndeclaredInputs.Find(workspace, workspace.Tasks.Find(FakeObservations.ParseId("app:test"))!)!;
}
