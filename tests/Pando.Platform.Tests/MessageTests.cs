namespace Pando.Platform.Tests;

public class MessageTests
{
    [Theory]
    [InlineData(1023, "1023 B")]
    [InlineData(1536, "1.5 KB")]
    [InlineData(1 << 20, "1 MB")]
    [InlineData(5L << 30, "5 GB")]
    public void A_size_has_the_largest_unit_that_fits(long bytes, string expected) =>
        Assert.Equal(expected, Phrases.FormatSize(bytes));

    [Theory]
    [InlineData(0.25, "250 ms")]
    [InlineData(1, "1.0 s")]
    [InlineData(60, "1 min 0 s")]
    [InlineData(90_060, "25 h 1 min")]
    public void A_duration_has_the_largest_unit_that_fits(double seconds, string expected) =>
        Assert.Equal(expected, Phrases.FormatDuration(TimeSpan.FromSeconds(seconds)));

    [Fact]
    public void Counts_and_lists_read_as_English()
    {
        Assert.Equal("1 entry", Phrases.FormatCount(1, "entry", "entries"));
        Assert.Equal("1,200 tasks", Phrases.FormatCount(1200, "task"));
        Assert.Equal("a, b and 1 more", Phrases.FormatList(["a", "b", "c"], maxShown: 2));
    }

    [Theory]
    [InlineData("biuld", " Did you mean 'build'?")]
    [InlineData("TE", " Did you mean 'test'?")]
    [InlineData("deploy", "")]
    public void Only_a_similar_word_is_suggested(string word, string expected) =>
        Assert.Equal(expected, Suggestions.SuggestIfClose(word, ["test", "build"]));

    [Fact]
    public void A_notice_is_shown_once_and_only_at_its_level()
    {
        var shown = new List<string>();
        var notices = new Notices((kind, message) => shown.Add($"{kind}: {message}"));

        notices.Debug("detail");
        notices.Warn("careful");
        notices.Warn("careful");

        Assert.Equal(["Warning: careful"], shown);
    }

    [Fact]
    public void Colours_and_links_are_stripped() =>
        Assert.Equal("red link", AnsiEscapes.Strip("\e[1;31mred\e(B\e[m \e]8;;file:///a\e\\link\e]8;;\a"));
}
