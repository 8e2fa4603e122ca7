using Pando.Cli.Flags;
using static Pando.Tests.Cli.CommandLines;

namespace Pando.Tests.Cli;

public class SelectionFlagsTests
{
    [Theory]
    [InlineData("list", false, false)]
    [InlineData("list -a", true, false)]
    [InlineData("list -m", false, true)]
    public void Affected_and_modified_are_separate_switches(string line, bool isAffected, bool isModified)
    {
        var criteria = SelectionFlags.GetCriteria(Parse(line));

        Assert.Equal(isAffected, criteria.Affected);
        Assert.Equal(isModified, criteria.Modified);
    }

    [Fact]
    public void Base_and_head_give_the_range()
    {
        Assert.Equal(new("main", "HEAD~1"), SelectionFlags.GetRange(Parse("list --head HEAD~1 --base main")));
        Assert.Equal(new(null, null), SelectionFlags.GetRange(Parse("list")));
    }

    [Theory]
    [InlineData("list --partitions 0", "--partitions cannot be '0'. It takes a whole number from 1.")]
    [InlineData("list --partitions x", "--partitions cannot be 'x'. It takes a whole number from 1.")]
    [InlineData("list --partition 1", "--partition needs --partitions, the number of shares.")]
    [InlineData(
        "list --partitions 2 --partition x",
        "--partition is 'x', but with --partitions 2 it must be from 1 to 2."
    )]
    public void A_wrong_partition_is_an_error(string line, string expected) =>
        Assert.Equal(expected, CatchError(() => SelectionFlags.GetCriteria(Parse(line))));
}
