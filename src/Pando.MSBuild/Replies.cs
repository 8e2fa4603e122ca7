using System.Text;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild;

/// <summary>Sends messages to pando on standard output, from any thread.</summary>
internal static class Replies
{
    private static readonly Stream Output = Console.OpenStandardOutput();

    public static void Send(Message message)
    {
        // A build task may have printed text with no line break. The message must start a line of its own.
        var line = Encoding.UTF8.GetBytes("\n" + message.ToLine());
        lock (Output)
            Output.Write(line);
    }
}
