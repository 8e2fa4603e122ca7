using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Platform.Tests.Git;

public class SourceTreeTests
{
    [Theory]
    [InlineData("*.log", "a/b.log", false)]
    [InlineData("/b.log", "a/b.log", true)]
    [InlineData("out/", "a/out/b", false)]
    [InlineData("out/", "a/out", true)]
    [InlineData("*.log\n!keep.log", "keep.log", true)]
    [InlineData("out\n!out/keep", "out/keep", false)]
    [InlineData("out/**\n!out/keep", "out/keep", true)]
    [InlineData("#a", "#a", true)]
    [InlineData(@"\#a", "#a", false)]
    [InlineData("\uFEFF*.log \r\n*.tmp\r\n", "a.log", false)]
    [InlineData("", "a/node_modules/b", false)]
    public void Without_git_the_ignore_files_decide_what_is_listed(string rules, string file, bool isListed)
    {
        var disk = new FakeDisk().Write(".gitignore", rules).Write(file, "");

        Assert.Equal(isListed, FileListing.ReadFromDisk(disk.Root).Contains(new WorkspacePath(file)));
    }

    [Fact]
    public void The_nearest_ignore_file_wins()
    {
        var disk = new FakeDisk().Write(".gitignore", "*.log").Write("a/.gitignore", "!*.log");
        using var sources = OpenSources(disk);

        Assert.False(sources.IsIgnored(new WorkspacePath("a/new.log")));
        Assert.True(sources.IsIgnored(new WorkspacePath("b/new.log")));
    }

    [Fact]
    public void A_folder_does_not_include_siblings_whose_names_start_like_its_own()
    {
        var listing = FileListing.ReadFromDisk(CreateDisk("lib-a/x", "lib/b", "lib/a/c", "lib0").Root);
        var folder = new WorkspacePath("lib");
        var isListed = listing.CreateNameFilter(folder);

        Assert.Equal(["lib/a/c", "lib/b"], listing.GetFilesUnder(folder).ToArray().Select(file => file.Value));
        Assert.True(isListed("b"));
        Assert.False(isListed("c"));
    }

    [Fact]
    public void A_new_file_is_found_once_the_listing_is_stale()
    {
        var disk = CreateDisk("p/a", "p/nested/deep/b", "p/z").Write(".gitignore", "*.log");
        using var sources = OpenSources(disk);
        IEnumerable<string> FindSources() =>
            sources
                .GetFilesUnder(new WorkspacePath("p"), folder => folder.Name is "nested")
                .Order()
                .Select(file => file.Value);

        disk.Write("p/new", "").Write("p/new.log", "");
        Assert.Equal(["p/a", "p/z"], FindSources());

        sources.MarkListingStale();
        Assert.Equal(["p/a", "p/new", "p/z"], FindSources());
    }

    private static FakeDisk CreateDisk(params string[] files)
    {
        var disk = new FakeDisk();
        foreach (var file in files)
            disk.Write(file, "");
        return disk;
    }

    private static SourceTree OpenSources(FakeDisk disk) =>
        SourceTree.Open(disk.Root, hasGit: false, new Timeline(), FileListing.ReadFromDisk(disk.Root));
}
