using Pando.Features.Watch;
using Pando.Platform.Files;

namespace Pando.Features.Tests.Watch;

public class ChangeFilterTests
{
    [Theory]
    [InlineData("app/main.c", true)]
    [InlineData("app/local.env", true)]
    [InlineData("app/debug.log", false)]
    [InlineData("app/out/main.o", false)]
    [InlineData("app/main.c~", false)]
    [InlineData("app/.main.c.swp", false)]
    [InlineData("../elsewhere.txt", false)]
    public void Only_a_file_that_a_task_may_read_is_relevant(string file, bool expected)
    {
        var repo = new FakeRepo("app:").Write(".gitignore", "*.log\n*.env");
        using var workspace = repo.Configure("tasks: {build: {inputs: [local.env], outputs: [out/**]}}").Open();

        Assert.Equal(expected, new ChangeFilter(workspace).IsRelevant(new WorkspacePath(file)));
    }

    [Theory]
    [InlineData("recorded.env", true)]
    [InlineData("read.env", true)]
    [InlineData("absent.env", true)]
    [InlineData("other.env", false)]
    public void An_ignored_file_is_relevant_if_it_was_recorded_or_observed(string file, bool expected)
    {
        var repo = new FakeRepo("app:").Write(".gitignore", "*.env");
        repo.Write("pando.inputs.yaml", "version: 1\ntasks: {'app:test': [recorded.env]}");
        using var workspace = repo.Observe("app:build", read: "read.env", absent: "absent.env").Open();

        Assert.Equal(expected, new ChangeFilter(workspace).IsRelevant(new WorkspacePath(file)));
    }
}
