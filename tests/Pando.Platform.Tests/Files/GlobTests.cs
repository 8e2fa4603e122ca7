using Pando.Platform.Files;

namespace Pando.Platform.Tests.Files;

public class GlobTests
{
    [Theory]
    [InlineData("dist/**", "p/dist/a/b.js", true)]
    [InlineData("dist/**", "p/dist-old/a.js", false)]
    [InlineData("dist", "p/dist/a/b.js", true)]
    [InlineData("./dist/", "p/dist/a.js", true)]
    [InlineData(@"dist\*.js", "p/dist/a.js", true)]
    [InlineData("*.md", "p/docs/a.md", false)]
    [InlineData("**/*.md", "p/a.md", true)]
    [InlineData("**/*", "p/.hidden/.file", true)]
    [InlineData("**", "q/a", false)]
    [InlineData("src/*.{ts,t{s,j}x}", "p/src/a.tsx", true)]
    [InlineData("[a-c]?.txt", "p/b1.txt", true)]
    [InlineData("[!a-c]?.txt", "p/b1.txt", false)]
    [InlineData("app/[id]/*.ts", "p/app/[id]/page.ts", true)]
    [InlineData("**/gen", "p/a/gen/b.cs", true)]
    [InlineData("//protos/**", "protos/a.proto", true)]
    [InlineData("../shared/*", "shared/a", true)]
    [InlineData("//**", "../outside", false)]
    public void A_pattern_matches_from_its_project(string pattern, string path, bool expected) =>
        Assert.Equal(expected, GlobSet.Parse(new WorkspacePath("p"), [pattern]).Matches(new WorkspacePath(path)));

    [Fact]
    public void A_project_folder_is_never_read_as_a_pattern()
    {
        var set = GlobSet.Parse(new WorkspacePath("[ab]"), ["dist/**"]);
        Assert.True(set.Matches(new WorkspacePath("[ab]/dist/x")));
        Assert.False(set.Matches(new WorkspacePath("a/dist/x")));
    }

    [Theory]
    [InlineData("dist/**", "dist/types/**", true)]
    [InlineData("dist/**", "dist/a.js", true)]
    [InlineData("dist/**/*.js", "dist/**/*.d.ts", false)]
    [InlineData("dist/*.js", "dist/types/**", false)]
    [InlineData("dist/**", "coverage/**", false)]
    public void Overlap_is_seen_from_either_side(string first, string second, bool expected)
    {
        var firstGlob = Glob.Parse(new WorkspacePath("p"), first).Single();
        var secondGlob = Glob.Parse(new WorkspacePath("p"), second).Single();

        Assert.Equal(expected, firstGlob.MayOverlap(secondGlob));
        Assert.Equal(expected, secondGlob.MayOverlap(firstGlob));
    }
}
