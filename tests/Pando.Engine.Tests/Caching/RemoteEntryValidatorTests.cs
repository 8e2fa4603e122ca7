using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Remote;
using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Tests.Caching;

public class RemoteEntryValidatorTests
{
    [Theory]
    [InlineData("lib/a.txt")]
    [InlineData("lib/dist/../a.txt")]
    [InlineData("lib/dist/.GIT/config")]
    [InlineData("lib/dist/.pando. /runs")]
    [InlineData(@"lib/dist/a\b")]
    public void An_entry_may_hold_only_the_tasks_own_outputs(string path) =>
        Assert.Equal($"it holds {path}, which is not one of the task's outputs", FindProblem(CreateFile(path)));

    [WindowsTheory]
    [InlineData("lib/dist/keep.txt.")]
    [InlineData("lib/dist/KEEP~1.TXT")]
    [InlineData("lib/dist/aux.js")]
    [InlineData("lib/dist/a.js:stream")]
    public void On_Windows_no_name_may_stand_for_another_file_or_a_device(string path) =>
        Assert.Equal($"it holds {path}, which is not one of the task's outputs", FindProblem(CreateFile(path)));

    [Theory]
    [InlineData("other.js", null)]
    [InlineData("../../README.md", null)]
    [InlineData("../../../outside", "its link lib/dist/link leads out of the workspace")]
    [InlineData("/outside", "its link lib/dist/link leads out of the workspace")]
    [InlineData("folder/../other.js", "its link lib/dist/link leads out of the workspace")]
    [InlineData("", "its link lib/dist/link leads out of the workspace")]
    public void A_link_must_stay_in_the_workspace(string target, string? problem) =>
        Assert.Equal(problem, FindProblem(CreateLink(target)));

    [Fact]
    public void No_output_may_lie_under_another() =>
        Assert.Equal(
            "it would write lib/dist/link/a.js through a link or a file",
            FindProblem(CreateLink("folder"), CreateFile("lib/dist/link/a.js"))
        );

    [Fact]
    public void A_repeated_path_a_negative_size_and_a_special_mode_are_damage()
    {
        var file = CreateFile("lib/dist/a.js");

        Assert.Null(FindProblem(file));
        Assert.Equal("it is damaged", FindProblem(file, file));
        Assert.Equal("it is damaged", FindProblem(file with { Size = -1 }));
        Assert.Equal("it is damaged", FindProblem(file with { Permissions = (int)UnixFileMode.SetUser }));
    }

    private static OutputFile CreateFile(string path) =>
        new(new WorkspacePath(path), FileKind.File, Digest.Compute(path));

    private static OutputFile CreateLink(string target) =>
        new(new WorkspacePath("lib/dist/link"), FileKind.Link, Digest.Compute(target), Link: target);

    private static string? FindProblem(params OutputFile[] files)
    {
        var repo = new FakeRepo("lib:").Configure("tasks: {build: {outputs: [dist/**]}}");
        using var workspace = repo.Open();
        var task = repo.Plan("build").Single();
        var outputs = new TaskOutputs(workspace, task, RunRecords.Load(workspace.Checkout.State));

        var log = new StoredLog(Bytes: [], Blob: null, HasColour: false);
        var entry = new CacheEntry(Key: default, task.Id, "/repo", TimeSpan.Zero, files, Parts: default, log);
        return RemoteEntryValidator.FindProblem(entry, outputs);
    }
}
