using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Platform.Tests.Git;

public class SparseStateTests
{
    private const string Heading = "# pando focus, version 1: the projects that are left out";
    private const string Comment = "#\t100%25/package.json\tnode\ta%09b\t.";

    private static readonly AbsentProject Project = new(new WorkspacePath("100%/package.json"), "node", "a\tb");

    [Fact]
    public void A_project_is_written_as_an_escaped_comment() =>
        Assert.Equal([Heading, Comment], SparseState.FormatComments([Project]));

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    public void Comments_are_read_from_among_other_lines(string newline)
    {
        var text = string.Join(newline, "/*", Heading, Comment, "#\ttoo\tshort", "!/apps/");

        Assert.Equal([Project], SparseState.ParseComments(text).Values);
    }

    [Fact]
    public void Comments_without_the_heading_are_not_read() => Assert.Empty(SparseState.ParseComments(Comment));
}
