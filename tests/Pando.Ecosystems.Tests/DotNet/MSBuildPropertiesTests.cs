using Pando.Ecosystems.DotNet;

namespace Pando.Ecosystems.Tests.DotNet;

public class MSBuildPropertiesTests
{
    [Fact]
    public void Special_characters_are_escaped_in_hexadecimal() =>
        Assert.Equal("a b%3B%24%28c%29%2C100%25", MSBuildProperties.Escape("a b;$(c),100%"));

    [Theory]
    [InlineData("x y", "-p:A=x y")]
    [InlineData("x;y", "-p:A=\"x;y\"")]
    [InlineData("x,y", "-p:A=\"x,y\"")]
    [InlineData(@"x;y\", "-p:A=\"x;y%5C\"")]
    public void A_value_is_quoted_if_it_has_a_separator(string value, string expected) =>
        Assert.Equal(expected, MSBuildProperties.ToArgument("A", value));
}
