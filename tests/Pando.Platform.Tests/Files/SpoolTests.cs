using Pando.Platform.Files;

namespace Pando.Platform.Tests.Files;

public class SpoolTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(99_999)]
    [InlineData(250_000)]
    [InlineData(300_000)]
    public void Bytes_are_read_from_any_offset_across_memory_and_file(int offset)
    {
        var content = new byte[300_000];
        new Random(1).NextBytes(content);
        using var spool = new Spool();
        foreach (var chunk in content.Chunk(100_000))
            spool.Append(chunk);

        var copied = new MemoryStream();
        var end = spool.CopyTo(copied.Write, offset);
        var streamed = new MemoryStream();
        new SpoolStream(spool) { Position = offset }.CopyTo(streamed);

        Assert.Equal(content.Length, end);
        Assert.True(content.AsSpan(offset).SequenceEqual(copied.ToArray()));
        Assert.True(content.AsSpan(offset).SequenceEqual(streamed.ToArray()));
    }

    [Fact]
    public void Lines_lose_their_colours_and_endings_and_long_ones_are_truncated()
    {
        using var spool = new Spool();
        spool.Append("\e[31merror\e[0m\r\n\n"u8);
        spool.Append(Enumerable.Repeat((byte)'x', 200_000).ToArray());
        spool.Append("\nlast"u8);

        var lines = new List<string>();
        spool.ReadLines(lines.Add);

        Assert.Equal(["error", "", new string('x', 8192), "last"], lines);
    }
}
