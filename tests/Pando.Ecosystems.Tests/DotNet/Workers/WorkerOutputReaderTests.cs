using System.Text;
using Pando.Ecosystems.DotNet.Workers;
using Pando.MSBuild.Protocol;

namespace Pando.Ecosystems.Tests.DotNet.Workers;

public class WorkerOutputReaderTests
{
    [Fact]
    public void Messages_are_found_among_other_lines_however_the_output_is_cut()
    {
        var message = new LogReply(1, "héllo");
        var output = $"noise\r\n\n{message.ToLine().ReplaceLineEndings("\r\n")}{Message.Marker}not base64!\n";
        var messages = new List<Message>();
        var reader = new WorkerOutputReader(messages.Add);

        foreach (var piece in Encoding.UTF8.GetBytes(output).Chunk(3))
            reader.Append(piece);

        Assert.Equal(message, Assert.Single(messages));
        Assert.Equal(["noise", "@pando not base64!"], reader.OtherLines);
    }

    [Fact]
    public void Only_the_last_twenty_other_lines_are_kept()
    {
        var lines = Enumerable.Range(1, 25).Select(number => $"line {number}").ToList();
        var reader = new WorkerOutputReader(_ => { });

        reader.Append(Encoding.UTF8.GetBytes(string.Join('\n', lines) + "\n"));

        Assert.Equal(lines.Skip(5), reader.OtherLines);
    }
}
