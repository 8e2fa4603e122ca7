using System.Text;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Platform.Files;

namespace Pando.Engine.Tests.Caching;

public class CheckoutPathSearchTests
{
    [WindowsTheory]
    [InlineData(@"at c:\my repo\Zoë\a.cs", true)]
    [InlineData(@"""C:\\My Repo\\Zoë\\a.js""", true)]
    [InlineData("C:/My Repo/Zoë", true)]
    [InlineData("file:///C:/My%20Repo/Zo%C3%AB/a.js", true)]
    [InlineData("file:///c%3A/My%20Repo/Zo%C3%AB", true)]
    [InlineData("/c/My Repo/Zoë", true)]
    [InlineData(@"D:\My Repo\Zoë", false)]
    public void The_path_is_found_however_a_Windows_tool_writes_it(string content, bool isFound) =>
        Assert.Equal(isFound, ContainsPath(@"C:\My Repo\Zoë", Encoding.UTF8.GetBytes(content)));

    [WindowsFact]
    public void On_a_mapped_drive_the_folders_other_path_counts_too()
    {
        var disk = new FakeDisk(folder: @"P:\repo").Write("out", @"at C:\src\repo\a.js");
        var root = disk.Root with { OtherFolder = @"C:\src\repo" };
        var output = new OutputFile(new("out"), FileKind.File, default);

        Assert.False(CheckoutPathSearch.ContainsPath(output, disk.Root));
        Assert.True(CheckoutPathSearch.ContainsPath(output, root));
        Assert.Equal("a.js", root.ToRelative(@"C:\src\repo\a.js").Value);
    }

    [Fact]
    public void The_path_is_found_in_an_assemblys_strings()
    {
        var folder = Path.GetFullPath("/work/repo");

        Assert.True(ContainsPath(folder, Encoding.Unicode.GetBytes($"at {folder}")));
        Assert.False(ContainsPath(folder, Encoding.Unicode.GetBytes("at /elsewhere")));
    }

    private static bool ContainsPath(string folder, byte[] content)
    {
        var disk = new FakeDisk(folder: folder).Write("out", content);
        return CheckoutPathSearch.ContainsPath(new OutputFile(new("out"), FileKind.File, default), disk.Root);
    }
}
