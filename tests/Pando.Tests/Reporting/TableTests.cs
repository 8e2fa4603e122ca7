using Pando.Reporting.Terminal;

namespace Pando.Tests.Reporting;

public class TableTests
{
    [Fact]
    public void Columns_are_aligned_and_an_empty_one_is_left_out()
    {
        var table = new Table("PROJECT", "EMPTY", "PATH", "TAGS");
        table.Add("app", "", "apps/app", "scope:api");
        table.Add("tool", "", "tools/tool", "");

        Assert.Equal(
            ["PROJECT  PATH        TAGS", "app      apps/app    scope:api", "tool     tools/tool"],
            table.Format(Palette.None)
        );
    }

    [Fact]
    public void Colours_take_no_width()
    {
        var colours = new Palette(IsOn: true);
        var table = new Table();
        table.Add(colours.Red("a"), "1");
        table.Add("bcd", "2");

        Assert.Equal(["\e[31ma\e[0m    1", "bcd  2"], table.Format(colours));
    }

    [Fact]
    public void Without_rows_there_are_no_headings() => Assert.Empty(new Table("PROJECT").Format(Palette.None));
}
