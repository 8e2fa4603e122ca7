using System.Text;
using Pando.Engine.Caching.Storage;

namespace Pando.Engine.Tests.Caching;

public class LogPathTests
{
    [Theory]
    [InlineData("in /old/a.txt and /old/old", "in /a/new/a.txt and /a/new/a/new")]
    [InlineData("/ol/old: /older /old-2 /ol", "/ol/a/new: /older /old-2 /ol")]
    public void A_path_is_rewritten_wherever_the_log_is_cut_into_pieces(string log, string expected)
    {
        for (var size = 1; size <= log.Length; size++)
        {
            var written = new MemoryStream();
            var rewriter = new PathRewriter("/old", "/a/new", bytes => written.Write(bytes));
            foreach (var piece in Encoding.UTF8.GetBytes(log).Chunk(size))
                rewriter.Write(piece);
            rewriter.Finish();
            Assert.Equal(expected, Encoding.UTF8.GetString(written.ToArray()));
        }
    }
}
