using Pando.Config.Blaze;

namespace Pando.Config.Tests.Blaze;

public class DotEnvParserTests
{
    private static readonly Dictionary<string, string> Inherited = new() { ["HOME"] = "/home/me" };

    [Theory]
    [InlineData("export A = plain text # note", "plain text")]
    [InlineData("not an assignment\r\nA=x#y\r\n", "x#y")]
    [InlineData("A=\"one\\n\\\"two\\\"\"", "one\n\"two\"")]
    [InlineData("A='$HOME\\n'", "$HOME\\n")]
    [InlineData("B=b\nA=${B}$HOME$MISSING\\$B", "b/home/me$B")]
    public void A_value_is_unquoted_and_expanded(string text, string expected) =>
        Assert.Equal(expected, DotEnvParser.Parse([text], Inherited)["A"]);

    [Fact]
    public void A_later_file_wins_and_an_inherited_variable_wins_over_both() =>
        Assert.Equal(
            new Dictionary<string, string> { ["A"] = "2" },
            DotEnvParser.Parse(["A=1\nHOME=elsewhere", "A=2"], Inherited)
        );
}
