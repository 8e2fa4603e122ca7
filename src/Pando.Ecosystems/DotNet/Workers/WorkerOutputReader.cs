using System.Buffers.Text;
using System.Text;
using Pando.MSBuild.Protocol;

namespace Pando.Ecosystems.DotNet.Workers;

/// <summary>
/// Picks the protocol's messages out of the output of the MSBuild worker process, where build tasks and SDK resolvers
/// print too. A message is a line of <see cref="Message.Marker"/> and Base64.
/// </summary>
internal sealed class WorkerOutputReader(Action<Message> onMessage)
{
    private const int MaxOtherLines = 20;

    private readonly List<byte> _currentLine = [];
    private readonly Queue<string> _otherLines = new();

    /// <summary>The last few lines that were not messages. They may explain a crash.</summary>
    public IEnumerable<string> OtherLines => _otherLines;

    /// <summary>Takes the next piece of output, which may begin or end in the middle of a line.</summary>
    public void Append(ReadOnlySpan<byte> bytes)
    {
        var lineEnd = bytes.IndexOf((byte)'\n');
        while (lineEnd >= 0)
        {
            _currentLine.AddRange(bytes[..lineEnd]);
            var line = Encoding.UTF8.GetString([.. _currentLine]).TrimEnd('\r');
            _currentLine.Clear();
            HandleLine(line);

            bytes = bytes[(lineEnd + 1)..];
            lineEnd = bytes.IndexOf((byte)'\n');
        }

        _currentLine.AddRange(bytes);
    }

    private static bool IsMessage(string line) =>
        line.StartsWith(Message.Marker, StringComparison.Ordinal) && Base64.IsValid(line.AsSpan(Message.Marker.Length));

    private void HandleLine(string line)
    {
        if (IsMessage(line))
        {
            onMessage(Message.Parse(line[Message.Marker.Length..]));
        }
        else if (line.Length > 0)
        {
            _otherLines.Enqueue(line);
            if (_otherLines.Count > MaxOtherLines)
                _otherLines.Dequeue();
        }
    }
}
