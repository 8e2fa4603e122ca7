using System.Text;
using Pando.Engine.Caching.Storage;

namespace Pando.Engine.Tests.Caching;

public class LogReplayTests
{
    [Theory]
    [InlineData("\e[1;31merror\e[0m\r\n", "error\r\n")]
    [InlineData("a\e7b", "ab")]
    [InlineData("a[1mb", "a[1mb")]
    [InlineData("cut\e[3", "cut")]
    public void Escape_sequences_are_removed_even_if_they_arrive_byte_by_byte(string log, string expected)
    {
        var output = new MemoryStream();
        var filter = new EscapeSequenceFilter(output.Write);

        foreach (var next in Encoding.UTF8.GetBytes(log))
            filter.Write([next]);

        Assert.Equal(expected, Encoding.UTF8.GetString(output.ToArray()));
    }

    [Theory]
    [InlineData(true, "\e[1m/new/a.cs /old-2/b.cs /new")]
    [InlineData(false, "/new/a.cs /old-2/b.cs /new")]
    public void A_replay_has_the_current_path_and_colour_only_if_that_is_wanted(bool wantsColour, string expected)
    {
        var log = new StoredLog("\e[1m/old/a.cs /old-2/b.cs /old"u8.ToArray(), Blob: null, HasColour: true);
        var output = new MemoryStream();

        log.Replay(new LocalStore("unused"), "/old", "/new", wantsColour, output.Write);

        Assert.Equal(expected, Encoding.UTF8.GetString(output.ToArray()));
    }
}
