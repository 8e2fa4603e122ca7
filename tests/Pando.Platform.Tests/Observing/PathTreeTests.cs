using Pando.Platform.Files;
using Pando.Platform.Observing;

namespace Pando.Platform.Tests.Observing;

public sealed class PathTreeTests : IDisposable
{
    private readonly TemporaryFolder _folder = TemporaryFolder.Create();
    private readonly PathTree _tree = new();

    public PathTreeTests()
    {
        Directory.CreateDirectory($"{Root}/a/b");
        File.WriteAllText($"{Root}/a/b/file", "text");
        File.CreateSymbolicLink($"{Root}/deep", "a/b");
        File.CreateSymbolicLink($"{Root}/absolute", $"{Root}/deep/file");
        File.CreateSymbolicLink($"{Root}/a/up", "../deep");
        File.CreateSymbolicLink($"{Root}/dangling", "a/missing");
    }

    private string Root => Disk.GetRealPath(_folder.Path);

    public void Dispose() => _folder.Dispose();

    [LinuxTheory]
    [InlineData("a//./b/file", true, "a/b/file")]
    [InlineData("deep/file", false, "a/b/file")]
    [InlineData("deep/../other", true, "a/other")]
    [InlineData("a/up/file", true, "a/b/file")]
    [InlineData("absolute", true, "a/b/file")]
    [InlineData("absolute", false, "absolute")]
    [InlineData("deep/", false, "a/b")]
    [InlineData("deep/.", false, "a/b")]
    [InlineData("dangling", true, "a/missing")]
    public void A_path_leads_where_the_kernel_would_go(string path, bool followsLink, string expected) =>
        Assert.Equal($"{Root}/{expected}", Resolve(path, followsLink)?.FullPath);

    [LinuxFact]
    public void The_parent_of_the_root_is_the_root() =>
        Assert.Same(Resolve("a"), _tree.Resolve($"/../..{Root}/a", followsLink: true, isByTool: false));

    [LinuxFact]
    public void Each_link_on_the_way_is_checked_and_so_is_a_folder_that_is_left_upwards()
    {
        Resolve("absolute");
        Resolve("missing/../a");

        Assert.Equal(["absolute", "deep", "missing"], ListUsed(PathUses.Checked));
    }

    [LinuxFact]
    public void A_cycle_leads_nowhere_but_its_links_are_checked()
    {
        File.CreateSymbolicLink($"{Root}/ping", "pong");
        File.CreateSymbolicLink($"{Root}/pong", "ping");

        Assert.Null(Resolve("ping/file"));
        Assert.Equal(["ping", "pong"], ListUsed(PathUses.Checked));
    }

    [LinuxFact]
    public void Forty_links_in_a_row_are_followed_and_no_more()
    {
        for (var i = 1; i <= 41; i++)
            File.CreateSymbolicLink($"{Root}/{i}", i == 1 ? "a" : $"{i - 1}");

        Assert.Equal($"{Root}/a", Resolve("40")?.FullPath);
        Assert.Null(Resolve("41"));
    }

    [LinuxTheory]
    [InlineData("/proc/cpuinfo", false)]
    [InlineData("/sys/kernel", false)]
    [InlineData("/dev/null", false)]
    [InlineData("/dev/shm/workspace", true)]
    [InlineData("/process", true)]
    public void The_files_of_the_kernel_are_left_out(string path, bool isKept) =>
        Assert.Equal(isKept, _tree.Resolve(path, followsLink: true, isByTool: false) is not null);

    [LinuxFact]
    public void A_path_keeps_what_was_there_when_it_was_first_seen()
    {
        Resolve("a/b/file");
        File.Delete($"{Root}/a/b/file");

        Assert.Equal(4, Resolve("deep/file")!.Before.Size);
    }

    [LinuxFact]
    public void What_comes_with_a_moved_folder_is_new_and_its_links_are_followed()
    {
        Assert.Equal($"{Root}/moved/up", Resolve("moved/up")!.FullPath);
        PathTree.MarkMovedIn(Resolve("moved")!);
        Directory.Move($"{Root}/a", $"{Root}/moved");

        Assert.False(Resolve("moved/b/file")!.Before.Exists);
        Assert.Equal($"{Root}/a/b", Resolve("moved/up")!.FullPath);

        _tree.AddMovedFiles(_ => true);
        Assert.Equal(["moved/b", "moved/b/file", "moved/up"], ListUsed(PathUses.Replaced));
    }

    [LinuxFact]
    public void A_moved_folder_that_is_not_wanted_is_not_searched()
    {
        PathTree.MarkMovedIn(Resolve("moved")!);
        Directory.Move($"{Root}/a", $"{Root}/moved");

        _tree.AddMovedFiles(folder => folder.FullPath != $"{Root}/moved/b");
        Assert.Equal(["moved/b", "moved/up"], ListUsed(PathUses.Replaced));
    }

    [LinuxFact]
    public void A_link_is_gone_once_its_folder_has_been_moved_away()
    {
        Assert.Equal($"{Root}/a/b", Resolve("a/up")!.FullPath);
        PathTree.MarkRemoved(Resolve("a")!);
        Directory.Move($"{Root}/a", $"{Root}/moved");

        Assert.Equal($"{Root}/a/up", Resolve("a/up")!.FullPath);
    }

    private ObservedPath? Resolve(string path, bool followsLink = true) =>
        _tree.Resolve($"{Root}/{path}", followsLink, isByTool: false);

    private string[] ListUsed(PathUses uses)
    {
        var used = _tree.All.Where(path => path.Uses.HasFlag(uses));
        return [.. used.Select(path => Path.GetRelativePath(Root, path.FullPath)).Order(StringComparer.Ordinal)];
    }
}
