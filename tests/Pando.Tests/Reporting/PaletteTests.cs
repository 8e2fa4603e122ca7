using Pando.Reporting.Terminal;

namespace Pando.Tests.Reporting;

public class PaletteTests
{
    [Theory]
    [InlineData(true, "text", "\e[32mtext\e[0m")]
    [InlineData(true, "", "")]
    [InlineData(false, "text", "text")]
    public void Text_is_coloured_only_if_colour_is_on(bool isOn, string text, string expected) =>
        Assert.Equal(expected, new Palette(isOn).Green(text));

    [Theory]
    [InlineData(false, "é b c\uFFFD[2J")]
    [InlineData(true, "é b\nc\uFFFD[2J")]
    public void Control_characters_never_reach_the_terminal(bool keepLines, string expected) =>
        Assert.Equal(expected, Palette.MakePrintable("é\tb\nc\e[2J", keepLines));
}
