using Pando.Platform.Files;

namespace Pando.Platform.Tests.Files;

public sealed class DiskTests : IDisposable
{
    private readonly TemporaryFolder _folder = TemporaryFolder.Create();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("")]
    [InlineData("content")]
    public void A_written_file_is_read_back_with_its_size(string text)
    {
        var path = Path.Join(_folder.Path, "new", "a.txt");

        Disk.WriteAtomically(path, file => file.Write(System.Text.Encoding.UTF8.GetBytes(text)));

        Assert.Equal(text, TextFile.TryRead(path));
        Assert.Equal(FileKind.File, FileStamp.Read(path).Kind);
        Assert.Equal(text.Length, FileStamp.Read(path).Size);
    }

    [Fact]
    public void A_folder_or_a_missing_file_reads_as_null()
    {
        Assert.Null(Disk.TryRead(_folder.Path));
        Assert.Null(Disk.TryRead(Path.Join(_folder.Path, "missing")));
    }

    [Fact]
    public void A_failed_write_keeps_the_old_file_and_leaves_nothing_behind()
    {
        var path = Path.Join(_folder.Path, "a.txt");
        File.WriteAllText(path, "old");

        Assert.Throws<IOException>(() => Disk.WriteAtomically(path, _ => throw new IOException()));

        Assert.Equal("old", TextFile.TryRead(path));
        Assert.Equal([new FolderEntry("a.txt", IsFolder: false)], Disk.List(_folder.Path));
    }
}
