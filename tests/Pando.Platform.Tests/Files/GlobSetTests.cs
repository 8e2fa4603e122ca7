using Pando.Platform.Files;

namespace Pando.Platform.Tests.Files;

public class GlobSetTests
{
    private readonly FakeDisk _disk = new(
        """
        -- p/a.js --
        -- p/dist/b.js --
        -- p/dist/b.js.map --
        -- p/dist/cache/c.js --
        -- p/.git/d.js --
        """
    );

    [Fact]
    public void A_file_that_two_patterns_name_is_found_once()
    {
        var disk = new FakeDisk().Write("dist/a.js", "");
        var set = GlobSet.Parse(WorkspacePath.Root, ["dist", "dist/a.js"]);

        Assert.Equal([new WorkspacePath("dist/a.js")], GlobSet.Find(disk.Root, [set]));
    }

    [Fact]
    public void Excludes_win_over_includes() =>
        Assert.Equal(["p/dist/b.js"], Find(["!**/*.map", "dist", "!dist/cache"]));

    [Fact]
    public void A_file_that_several_patterns_match_is_found_once() =>
        Assert.Equal(["p/a.js", "p/dist/b.js", "p/dist/cache/c.js"], Find(["**/*.js", "dist/*.js", "missing"]));

    [Fact]
    public void A_skipped_folder_is_searched_only_by_a_pattern_that_starts_in_it()
    {
        static bool IsDist(WorkspacePath folder) => folder.Name is "dist";

        Assert.Equal(["p/a.js"], Find(["**/*.js"], IsDist));
        Assert.Equal(["p/dist/b.js"], Find(["dist/*.js"], IsDist));
    }

    private IEnumerable<string> Find(string[] patterns, Func<WorkspacePath, bool>? skip = null)
    {
        var set = GlobSet.Parse(new WorkspacePath("p"), patterns);
        return GlobSet.Find(_disk.Root, [set], skip).Order().Select(file => file.Value);
    }
}
