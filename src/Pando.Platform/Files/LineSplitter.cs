using System.Text;

namespace Pando.Platform.Files;

/// <summary>Turns chunks of a program's output into lines of plain text, with no colours or line endings.</summary>
internal sealed class LineSplitter(Action<string> onLine)
{
    /// <summary>The rest of a longer line is dropped.</summary>
    private const int MaxLineBytes = 8 * 1024;

    private readonly List<byte> _line = [];

    public void Write(ReadOnlySpan<byte> bytes)
    {
        var newline = bytes.IndexOf((byte)'\n');
        while (newline >= 0)
        {
            AppendToLine(bytes[..newline]);
            EndLine();
            bytes = bytes[(newline + 1)..];
            newline = bytes.IndexOf((byte)'\n');
        }

        AppendToLine(bytes);
    }

    /// <summary>Passes on a last line that has no line ending.</summary>
    public void Finish()
    {
        if (_line.Count > 0)
            EndLine();
    }

    private void AppendToLine(ReadOnlySpan<byte> bytes)
    {
        var count = Math.Min(bytes.Length, MaxLineBytes - _line.Count);
        _line.AddRange(bytes[..count]);
    }

    private void EndLine()
    {
        var text = Encoding.UTF8.GetString([.. _line]);
        onLine(AnsiEscapes.Strip(text).TrimEnd('\r'));
        _line.Clear();
    }
}
