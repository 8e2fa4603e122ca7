using Pando.Config.Syntax;
using Pando.Model.Configuration;
using static Pando.Config.Tests.Trees;

namespace Pando.Config.Tests.Syntax;

public class TomlParserTests
{
    [Theory]
    [InlineData("a = 1 # note\nb = '1'\nc = true", """{"a":1,"b":"1","c":true}""")]
    [InlineData("[tool.\"my.app\"]\r\nx.y = [{z = 1}]\r\n", """{"tool":{"my.app":{"x":{"y":[{"z":1}]}}}}""")]
    [InlineData("[[p]]\nn = 1\n[[p]]\nn = 2\n[p.sub]\nk = 3", """{"p":[{"n":1},{"n":2,"sub":{"k":3}}]}""")]
    public void TOML_becomes_a_tree(string toml, string expected) =>
        Assert.Equal(expected, TomlParser.Parse(new SourceFile("f", toml)).ToJson());

    [Fact]
    public void A_repeated_key_is_reported_with_its_line() =>
        Assert.StartsWith(
            "f:2: this is not valid TOML. ",
            CatchError(() => TomlParser.Parse(new SourceFile("f", "a = 1\na = 2")))
        );

    [Fact]
    public void A_shared_file_may_have_a_BOM_and_repeated_keys() =>
        Assert.Equal("{a: 2}", Print(TomlParser.ParseSharedFile("\uFEFFa = 1\na = 2"u8.ToArray())));

    [Fact]
    public void An_error_in_a_shared_file_gives_only_the_line()
    {
        var error = Assert.Throws<FormatException>(() => TomlParser.ParseSharedFile("a = 1\n[a.b]"u8.ToArray()));

        Assert.Equal("line 2 is not valid TOML", error.Message);
    }
}
