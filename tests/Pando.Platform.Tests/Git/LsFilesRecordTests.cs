using System.Text;
using Pando.Platform.Git;

namespace Pando.Platform.Tests.Git;

public class LsFilesRecordTests
{
    [Fact]
    public void A_tracked_file_has_an_id_and_a_path_that_may_hold_anything()
    {
        var record = new LsFilesRecord("H 100755 e69de29b 0\tsrc/é \t.sh"u8);

        Assert.True(record.IsTracked);
        Assert.True(record.IsRegularFile);
        Assert.Equal("e69de29b", record.ReadObjectId());
        Assert.Equal("src/é \t.sh", record.ReadPath());
    }

    [Fact]
    public void The_mode_tells_links_and_submodules()
    {
        Assert.True(new LsFilesRecord("H 120000 e69de29b 0\ta"u8).IsLink);
        Assert.True(new LsFilesRecord("H 160000 e69de29b 0\ta"u8).IsSubmodule);
        Assert.False(new LsFilesRecord("? 160000.txt"u8).IsSubmodule);
    }

    [Fact]
    public void An_untracked_folder_is_a_repository()
    {
        var record = new LsFilesRecord("? vendor/tool/"u8);

        Assert.True(record.IsUntrackedRepository);
        Assert.Equal("vendor/tool", record.ReadPath());
    }

    [Theory]
    [InlineData('H', false, false)]
    [InlineData('h', false, true)]
    [InlineData('S', true, false)]
    [InlineData('s', true, false)]
    public void The_tag_tells_why_git_does_not_look_at_a_file(char tag, bool isSkipped, bool isAssumedUnchanged)
    {
        var record = new LsFilesRecord(Encoding.UTF8.GetBytes($"{tag} 100644 e69de29b 0\ta"));

        Assert.Equal(isSkipped, record.IsSkipWorktree);
        Assert.Equal(isAssumedUnchanged, record.IsAssumedUnchanged);
    }

    [Fact]
    public void Output_is_split_at_zero_bytes() =>
        Assert.Equal(["a b", "c\n"], GitRepository.SplitRecords("a b\0c\n\0"u8));
}
