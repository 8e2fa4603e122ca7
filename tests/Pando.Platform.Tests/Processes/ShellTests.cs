using Pando.Platform.Processes;

namespace Pando.Platform.Tests.Processes;

public class ShellTests
{
    [Theory]
    [InlineData("tsc -b && node a.js", "tsc,-b / node,a.js")]
    [InlineData("echo 'a; b' \"it's\"x", "echo,a; b,it'sx")]
    [InlineData("sort<in>>out", "sort,in,>,>,out")]
    [InlineData("a $(b c)\r\n\r\nd | e", "a,$ / b,c / d / e")]
    [InlineData("echo 'never closed", "echo")]
    [InlineData(" ; ", "")]
    public void A_script_is_split_into_commands_and_words(string script, string expected)
    {
        var commands = Shell.SplitCommands(script).Select(words => string.Join(',', words));

        Assert.Equal(expected, string.Join(" / ", commands));
    }

    [Theory]
    [InlineData(@"echo don't && node ..\gen.js", @"echo,don't / node,..\gen.js")]
    [InlineData("gen a;b `c` \"d & e\"", "gen,a;b,`c`,d & e")]
    [InlineData("echo a^&b ^^ \"^\"", "echo,a&b,^,^")]
    [InlineData("gen \"never closed", "gen,never closed")]
    public void Cmd_has_one_kind_of_quote_and_escapes_with_a_caret(string script, string expected)
    {
        var commands = ScriptSplitter.SplitForCmd(script).Select(words => string.Join(',', words));

        Assert.Equal(expected, string.Join(" / ", commands));
    }

    [Fact]
    public void A_plain_word_needs_no_quotes() => Assert.Equal("--out=a/b.js", Shell.Quote("--out=a/b.js"));

    [Fact]
    public void A_single_quote_is_escaped_for_sh() => Assert.Equal(@"'it'\''s $HOME'", Shell.QuoteForSh("it's $HOME"));

    [Fact]
    public void A_script_is_shown_without_its_shell() =>
        Assert.Equal("make all -j", Shell.FormatCommand(Shell.BuildArgv("make all\n", ["-j"])));
}
