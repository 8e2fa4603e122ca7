using Pando.Platform;

namespace Pando.Tests.Reporting;

public class ScreenTests
{
    [Fact]
    public void A_line_starts_on_its_own_after_output_with_no_line_break()
    {
        var recorded = new RecordedScreen();

        recorded.Screen.Write("open"u8);
        recorded.Screen.WriteLine("next");
        recorded.Screen.EndLine();

        Assert.Equal("open\nnext\n", recorded.Output);
    }

    [Fact]
    public void An_empty_paragraph_is_left_out()
    {
        var recorded = new RecordedScreen();

        recorded.Screen.WriteParagraphs([
            [],
            ["a", "b"],
            [],
            ["c"],
        ]);

        Assert.Equal("a\nb\n\nc\n", recorded.Output);
    }

    [Fact]
    public void Notices_go_to_standard_error()
    {
        var recorded = new RecordedScreen();

        recorded.Screen.ShowNotice(NoticeKind.Error, "one\n\etwo");
        recorded.Screen.ShowNotice(NoticeKind.Warning, "three");

        Assert.Equal("error: one\n\uFFFDtwo\nwarning: three\n", recorded.Error);
        Assert.Equal("", recorded.Output);
    }

    [Theory]
    [InlineData(true, "a\e[K\nb\e[J\r\e[1A\e[J")]
    [InlineData(false, "a\e[K\nb\e[J")]
    public void The_footer_is_erased_before_output_to_the_same_terminal(bool isTerminal, string expected)
    {
        var recorded = new RecordedScreen(isTerminal);

        recorded.Screen.ShowFooter(["a", "b"]);
        recorded.Screen.WriteLine("output");

        Assert.Equal(expected, recorded.Error);
    }

    [Fact]
    public void No_footer_is_drawn_over_an_unfinished_line()
    {
        var recorded = new RecordedScreen(isTerminal: true);

        recorded.Screen.Write("Password: "u8);
        recorded.Screen.ShowFooter(["a"]);

        Assert.Equal("", recorded.Error);
    }
}
