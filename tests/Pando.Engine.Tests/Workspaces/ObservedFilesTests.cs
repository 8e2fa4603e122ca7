using Pando.Engine.Workspaces;
using Pando.Model.Tasks;

namespace Pando.Engine.Tests.Workspaces;

public class ObservedFilesTests
{
    private readonly FakeRepo _repo = new("app:");

    [Fact]
    public void Saving_keeps_what_another_run_saved_meanwhile()
    {
        using var slow = _repo.Open();
        Assert.Null(slow.ObservedFiles.Find(new TaskId("app", "build")));
        slow.ObservedFiles.Set(new TaskId("app", "build"), new TaskReads([new("a")], [], []));
        _repo.Observe("//:lint (check)", read: "b", absent: "c", listed: "d");

        slow.ObservedFiles.Save();

        using var later = _repo.Open();
        var expected = new TaskReads([new("b")], [new("c")], [new("d")]);
        Assert.True(later.ObservedFiles.Find(new TaskId(null, "lint (check)"))!.HasSamePaths(expected));
        Assert.NotNull(later.ObservedFiles.Find(new TaskId("app", "build")));
    }

    [Fact]
    public void The_same_reads_are_not_written_again()
    {
        var before = _repo.Observe("app:build", read: "a").Disk.Root.GetStamp(new(".pando/observed"));

        Assert.Equal(before, _repo.Observe("app:build", read: "a").Disk.Root.GetStamp(new(".pando/observed")));
    }

    [Fact]
    public void A_damaged_file_counts_as_absent()
    {
        using var workspace = _repo.Observe("app:build", read: "a").Write(".pando/observed", "damaged").Open();

        Assert.Empty(workspace.ObservedFiles.GetAll());
    }
}
