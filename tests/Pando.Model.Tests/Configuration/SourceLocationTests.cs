using Pando.Model.Configuration;

namespace Pando.Model.Tests.Configuration;

public class SourceLocationTests
{
    [Fact]
    public void An_error_shows_the_line_with_a_caret()
    {
        var source = new SourceFile("f.yaml", "a: 1\r\nb:\tbad\r\n");

        var location = source.GetLocation(source.Text.IndexOf("bad", StringComparison.Ordinal));

        Assert.Equal("f.yaml:2: no.\n  b: bad\n     ^", location.CreateError("no.").Message);
    }

    [Fact]
    public void A_long_line_is_cut_around_the_caret()
    {
        var location = new SourceLocation(new SourceFile("f", new string('x', 500)), Line: 1, Column: 200);

        Assert.Equal(
            $"f:1: no.\n  {new string('x', 120)}\n  {new string(' ', 60)}^",
            location.CreateError("no.").Message
        );
    }

    [Fact]
    public void An_error_about_the_whole_file_shows_no_line() =>
        Assert.Equal("test: no.", Nodes.Nowhere.CreateError("no.").Message);
}
