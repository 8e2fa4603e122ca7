using Pando.Ecosystems.Node.Manifests;

namespace Pando.Ecosystems.Tests.Node.Manifests;

public class WorkspaceMembersTests
{
    [Theory]
    [InlineData("p/*", "p/a", true)]
    [InlineData("./p/*/", "p/a", true)]
    [InlineData("p/*", "p/a/b", false)]
    [InlineData("p/**", "p/a/b", true)]
    [InlineData("p/* !p/a", "p/a", false)]
    [InlineData("p/*", "p/.hidden", false)]
    [InlineData("p/.*", "p/.hidden", true)]
    [InlineData(".github/*", ".github/a", true)]
    [InlineData("p/@(a|b)", "p/b", true)]
    [InlineData("p/a?(-old)", "p/a", true)]
    [InlineData("p/!(a|b)", "p/b", false)]
    [InlineData("p/!(a|b)", "p/c", true)]
    public void Patterns_match_as_in_every_package_manager(string patterns, string folder, bool isMember) =>
        Assert.Equal(isMember, IsMember(MemberSyntax.Npm, patterns, folder));

    [Fact]
    public void Only_npm_lets_a_later_pattern_cancel_an_exclusion()
    {
        Assert.True(IsMember(MemberSyntax.Npm, "!p/a p/a", "p/a"));
        Assert.False(IsMember(MemberSyntax.Pnpm, "!p/a p/a", "p/a"));
    }

    [Fact]
    public void Yarn_1_ignores_exclusions() => Assert.True(IsMember(MemberSyntax.YarnClassic, "p/* !p/a", "p/a"));

    [Fact]
    public void Yarn_2_also_excludes_the_folders_below()
    {
        Assert.False(IsMember(MemberSyntax.YarnBerry, "p/** !p/a", "p/a/b"));
        Assert.True(IsMember(MemberSyntax.Pnpm, "p/** !p/a", "p/a/b"));
    }

    [Fact]
    public void Pnpm_leaves_out_bower_components() =>
        Assert.False(IsMember(MemberSyntax.Pnpm, "**", "web/bower_components/a"));

    [Fact]
    public void A_pattern_without_a_wildcard_lists_a_manifest_of_any_format()
    {
        var members = new WorkspaceMembers(["p/*", "docs"]);

        Assert.True(members.ListsWithoutWildcard(new("docs/package.yaml")));
        Assert.False(members.ListsWithoutWildcard(new("p/a/package.json")));
    }

    private static bool IsMember(MemberSyntax syntax, string patterns, string folder) =>
        new WorkspaceMembers(patterns.Split(' '), syntax).Contains(new($"{folder}/package.json"));
}
