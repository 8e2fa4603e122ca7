using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Remote;
using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Tests.Caching;

/// <summary>What <see cref="RemoteEntryValidator"/> allows of the outputs that nothing declares.</summary>
public class RemoteObservedOutputTests
{
    [Fact]
    public void They_may_lie_anywhere_in_the_workspace_and_in_a_folder_that_the_task_made() =>
        Assert.Null(FindProblem(Create("made", FileKind.Folder), Create("made/a"), Create("lib/b")));

    [Theory]
    [InlineData("")]
    [InlineData("../outside")]
    [InlineData("lib/../../outside")]
    [InlineData("/outside")]
    [InlineData(".git/hooks/pre-commit")]
    [InlineData(".pando/runs")]
    [InlineData("lib/left-out.log")]
    public void They_may_not_lie_outside_it_among_gits_or_pandos_files_or_where_a_pattern_forbids(string path) =>
        Assert.EndsWith("which is not one of the task's outputs", FindProblem(Create(path)));

    [Fact]
    public void None_may_lie_under_a_link_or_a_file()
    {
        const string Problem = "it would write made/a through a link or a file";

        Assert.Equal(Problem, FindProblem(CreateLink("lib"), Create("made/a")));
        Assert.Equal(Problem, FindProblem(Create("made"), Create("made/a")));
    }

    [Fact]
    public void A_link_must_stay_in_the_workspace() =>
        Assert.Equal("its link made leads out of the workspace", FindProblem(CreateLink("../outside")));

    [Fact]
    public void A_folder_may_not_share_its_path_with_a_link() =>
        Assert.Equal(
            "it is damaged",
            FindProblem(Create("made", FileKind.Folder), CreateLink("lib"), Create("made/a"))
        );

    /// <summary>A hit writes such a file over whatever is there, and only its input says what may be there.</summary>
    [Fact]
    public void A_rewritten_file_must_be_among_the_inputs()
    {
        var output = Create("lib/state") with { Traits = OutputTraits.Observed | OutputTraits.Rewritten };
        var paths = ObservedEntries.CreatePaths("lib/state", InputKind.Rewritten);
        var entry = ObservedEntries.Create("other") with { Outputs = [output] };

        Assert.Null(FindProblem(entry with { Observation = entry.Observation! with { Paths = paths } }));
        Assert.Equal("it is damaged", FindProblem(entry));
        Assert.Equal("it is damaged", FindProblem(entry with { Observation = null }));
    }

    [Fact]
    public void An_index_is_accepted() =>
        Assert.Null(FindProblem(EntrySlot.Arrange(ObservedEntries.Create("a"), head: null, usesIndex: true)[^1]));

    private static OutputFile Create(string path, FileKind kind = FileKind.File) =>
        new(new WorkspacePath(path), kind, Digest.Compute(path), Traits: OutputTraits.Observed);

    private static OutputFile CreateLink(string target) =>
        Create("made", FileKind.Link) with
        {
            Digest = Digest.Compute(target),
            Link = target,
        };

    private static string? FindProblem(params OutputFile[] files) =>
        FindProblem(ObservedEntries.Create("a") with { Outputs = files });

    private static string? FindProblem(CacheEntry entry)
    {
        var repo = new FakeRepo("lib:").Configure("tasks: {build: {outputs: [dist/**, '!*.log']}}");
        using var workspace = repo.Open();
        var outputs = new TaskOutputs(
            workspace,
            repo.Plan("build").Single(),
            RunRecords.Load(workspace.Checkout.State)
        );
        return RemoteEntryValidator.FindProblem(entry, outputs);
    }
}
