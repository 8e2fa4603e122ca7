using Pando.Platform.Files;

namespace Pando.Platform.Tests.Files;

public class StateFolderTests
{
    private readonly FakeDisk _disk = new();
    private readonly StateFolder _state;

    public StateFolderTests()
    {
        _state = new StateFolder(_disk.Root, _disk.CreateNotices());
        _state.Write("names", version: 3, writer => writer.WriteAll(["a", "b"], writer.Write));
    }

    [Fact]
    public void A_file_holds_its_version_and_digest_before_its_body()
    {
        byte[] body = [2, 1, (byte)'a', 1, (byte)'b'];
        byte[] expected = [3, 0, 0, 0, .. Convert.FromHexString(Digest.Compute(body).ToString()), .. body];

        Assert.Equal(expected, ReadRawFile());
        Assert.Equal(["a", "b"], ReadNames(version: 3)!);
    }

    [Fact]
    public void A_file_of_another_version_counts_as_missing() => Assert.Null(ReadNames(version: 4));

    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    [InlineData(40)]
    public void A_truncated_file_counts_as_missing(int length)
    {
        _disk.Write(".pando/names", ReadRawFile()[..length]);

        Assert.Null(ReadNames(version: 3));
    }

    [Theory]
    [InlineData("apps/my-app/package.json", "myapp-")]
    [InlineData("package.json", "")]
    public void A_unique_name_starts_with_the_folder(string path, string prefix) =>
        Assert.Equal(
            prefix + Digest.Compute(path).ToString()[..10],
            StateFolder.CreateUniqueName(new WorkspacePath(path))
        );

    private byte[] ReadRawFile() => _disk.Root.TryRead(new WorkspacePath(".pando/names"))!;

    private string[]? ReadNames(int version) =>
        _state.Read("names", version, reader => reader.ReadAll(reader.ReadString));
}
