using System.Text;
using System.Text.Json;
using Pando.Platform.Files;

namespace Pando.Platform.Tests.Files;

public class TextFileTests
{
    [Theory]
    [InlineData("utf-8", "")]
    [InlineData("utf-8", "\uFEFF")]
    [InlineData("utf-16", "")]
    [InlineData("utf-16", "\uFEFF")]
    [InlineData("utf-16BE", "")]
    [InlineData("utf-16BE", "\uFEFF")]
    [InlineData("utf-32", "\uFEFF")]
    public void Each_encoding_is_recognized(string encoding, string byteOrderMark)
    {
        const string Text = "{\r\n  // A comment.\r\n  \"name\": \"é\",\r\n}";
        var bytes = Encoding.GetEncoding(encoding).GetBytes(byteOrderMark + Text);

        using var json = TextFile.ParseJson(bytes);

        Assert.Equal(Text, TextFile.Decode(bytes));
        Assert.Equal("é", json.RootElement.Get("name").Text);
    }

    [Fact]
    public void Only_half_a_surrogate_pair_is_replaced()
    {
        using var json = TextFile.ParseJson("""["\ud83d", "\ud83d\ude00", "\\ud83d"]"""u8.ToArray());

        Assert.Equal(["\uFFFD", "\U0001F600", @"\ud83d"], json.RootElement.Texts);
    }

    [Fact]
    public void An_error_is_described_without_its_position()
    {
        var error = Assert.ThrowsAny<JsonException>(() => TextFile.ParseJson("[x]"u8.ToArray()));

        Assert.Equal("'x' is an invalid start of a value.", TextFile.DescribeJsonError(error));
    }

    [Fact]
    public void A_value_of_the_wrong_kind_reads_as_empty()
    {
        using var json = TextFile.ParseJson("""{"one": "a", "mixed": ["b", 1]}"""u8.ToArray());
        var root = json.RootElement;

        Assert.Null(root.Get("missing").Get("deeper").Text);
        Assert.Empty(root.Get("one").Members);
        Assert.Empty(root.Items);
        Assert.Equal(["a"], root.Get("one").Texts);
        Assert.Equal(["b"], root.Get("mixed").Texts);
    }
}
