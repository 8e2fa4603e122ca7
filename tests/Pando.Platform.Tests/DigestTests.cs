namespace Pando.Platform.Tests;

public class DigestTests
{
    private const string EmptyHash = "af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262";

    [Fact]
    public void A_digest_is_printed_and_parsed_as_BLAKE3_in_hex()
    {
        Assert.Equal(EmptyHash, Digest.Compute("").ToString());
        Assert.True(Digest.TryParse(EmptyHash, out var parsed));
        Assert.Equal(Digest.Compute(""), parsed);
    }

    [Theory]
    [InlineData("af13")]
    [InlineData("zf1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262")]
    public void Other_text_is_no_digest(string text) => Assert.False(Digest.TryParse(text, out _));

    [Theory]
    [InlineData(0)]
    [InlineData(256 * 1024)]
    [InlineData(600_000)]
    public void A_stream_hashes_like_its_bytes_and_is_passed_on_whole(int length)
    {
        var content = new byte[length];
        new Random(1).NextBytes(content);
        var copy = new MemoryStream();

        var digest = Digest.Compute(new MemoryStream(content), copy.Write);

        Assert.Equal(Digest.Compute(content), digest);
        Assert.True(copy.ToArray().AsSpan().SequenceEqual(content));
    }

    [Fact]
    public void The_writer_puts_the_length_in_bytes_before_each_string()
    {
        using var writer = new DigestWriter();
        byte[] expected = [2, 0, 0, 0, 0xC3, 0xA9, 7, 0, 0, 0, 0, 0, 0, 0];

        Assert.Equal(Digest.Compute(expected), writer.Add("é").Add(7).Finish());
    }

    [Fact]
    public void The_writer_keeps_what_it_has_when_its_buffer_grows()
    {
        var longText = new string('x', 10_000);

        Assert.NotEqual(Digest.Compute(new[] { "a", longText }), Digest.Compute(new[] { "b", longText }));
    }
}
