using Pando.Cli;
using static Pando.Tests.Cli.CommandLines;

namespace Pando.Tests.Cli;

public class UsageMistakesTests
{
    [Theory]
    [InlineData("list --jsn=1", "unknown flag '--jsn=1'. Did you mean '--json'?")]
    [InlineData("list --zzzzzz", "unknown flag '--zzzzzz'.")]
    [InlineData("list --tag --all", "--tag needs a value, and is followed by --all.")]
    [InlineData("cache prun", "unknown command 'prun'. Did you mean 'prune'?")]
    [InlineData("list --tag", "Required argument missing for option: '--tag'.")]
    public void A_mistake_is_one_sentence(string line, string expected) =>
        Assert.Equal(expected, UsageMistakes.Find(Parse(line)));

    [Theory]
    [InlineData("--verbose")]
    [InlineData("cache prune")]
    [InlineData("run build test -p @scope/app")]
    public void A_correct_line_has_none(string line) => Assert.Null(UsageMistakes.Find(Parse(line)));
}
