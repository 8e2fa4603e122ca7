using Pando.Config.Syntax;
using Pando.Model.Configuration;
using static Pando.Config.Tests.Trees;

namespace Pando.Config.Tests.Syntax;

public class JsonParserTests
{
    [Theory]
    [InlineData(" \n", "null")]
    [InlineData("""{"a": [1.50, "1", true, null,], /* note */} // end""", """{"a":[1.50,"1",true,null]}""")]
    public void JSON_may_have_comments_and_trailing_commas(string json, string expected) =>
        Assert.Equal(expected, Parse(json).ToJson());

    [Fact]
    public void Columns_count_characters_and_not_bytes()
    {
        var location = Parse("{\r\n\"é\": 1}")["é"]!.Location;

        Assert.Equal(2, location.Line);
        Assert.Equal(6, location.Column);
    }

    [Fact]
    public void A_repeated_key_is_an_error_unless_the_last_may_win()
    {
        const string Json = """{"a": 1, "b": 2, "a": 3}""";

        Assert.Equal("f:1: 'a' is already set on line 1. Keep one of them.", CatchError(() => Parse(Json)));
        Assert.Equal("{a: 3, b: 2}", Print(Parse(Json, lastKeyWins: true)));
    }

    [Theory]
    [InlineData("{\n\"a\" 1}")]
    [InlineData("{}\n{}")]
    [InlineData("[\n\"\\ud800\"]")]
    public void Invalid_JSON_is_reported_with_its_line(string json) =>
        Assert.StartsWith("f:2: this is not valid JSON. ", CatchError(() => Parse(json)));

    private static ConfigNode Parse(string json, bool lastKeyWins = false) =>
        JsonParser.Parse(new SourceFile("f", json), lastKeyWins);
}
