using System.Text;
using System.Text.Json;
using Pando.Platform;

namespace Pando.Reporting.Terminal;

/// <summary>Standard output and error. In a terminal, a few lines of live progress stay below whatever else is printed.</summary>
internal sealed class Screen(Action<ReadOnlySpan<byte>> output, Action<ReadOnlySpan<byte>> error)
{
    private int _footerLines;
    private bool _midLine;

    /// <summary>Held while printing several pieces that must stay together.</summary>
    public Lock Turn { get; } = new();

    /// <summary>For standard output.</summary>
    public Palette Colours { get; set; } = Palette.None;

    public Palette ErrorColours { get; set; } = Palette.None;

    /// <summary>Whether standard output shares a terminal with the footer.</summary>
    public bool OutputIsTerminal { get; init; }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        lock (Turn)
        {
            if (bytes.IsEmpty)
                return;
            if (OutputIsTerminal)
                ShowFooter([]);
            output(bytes);
            _midLine = bytes[^1] != '\n';
        }
    }

    /// <summary>Prints a line of its own, even after output that had no final line break.</summary>
    public void WriteLine(string line = "")
    {
        lock (Turn)
            Write(Encoding.UTF8.GetBytes(_midLine ? $"\n{line}\n" : $"{line}\n"));
    }

    public void WriteLines(IEnumerable<string> lines)
    {
        foreach (var chunk in lines.Chunk(500))
            WriteLine(string.Join('\n', chunk));
    }

    public void EndLine()
    {
        lock (Turn)
            Write(_midLine ? "\n"u8 : []);
    }

    public void WriteJson(Action<Utf8JsonWriter> write)
    {
        var bytes = new MemoryStream();
        WriteJson(bytes, write);
        Write(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
    }

    public static void WriteJson(Stream stream, Action<Utf8JsonWriter> write)
    {
        using (var json = new Utf8JsonWriter(stream, JsonWriting.Indented))
            write(json);
        stream.WriteByte((byte)'\n');
    }

    public void Notice(NoticeKind kind, string message)
    {
        var text = Palette.Printable(message, keepLines: true);
        WriteErrorLine(
            kind switch
            {
                NoticeKind.Error => $"{ErrorColours.Red("error:")} {text}",
                NoticeKind.Warning => $"{ErrorColours.Yellow("warning:")} {text}",
                _ => ErrorColours.Dim($"pando: {text}"),
            }
        );
    }

    public void WriteErrorLine(string line)
    {
        lock (Turn)
        {
            ShowFooter([]);
            error(Encoding.UTF8.GetBytes(_midLine && OutputIsTerminal ? $"\n{line}\n" : $"{line}\n"));
            _midLine &= !OutputIsTerminal;
        }
    }

    /// <summary>Replaces the live lines. Each must fit the terminal's width.</summary>
    public void ShowFooter(IReadOnlyList<string> lines)
    {
        lock (Turn)
        {
            if ((_footerLines == 0 && lines.Count == 0) || (_midLine && OutputIsTerminal))
                return;

            // The cursor rests on the last live line, so that whatever the terminal echoes there is erased with it.
            var erase =
                _footerLines == 0 ? ""
                : _footerLines == 1 ? "\r"
                : $"\r\e[{_footerLines - 1}A";
            error(Encoding.UTF8.GetBytes($"{erase}{string.Join("\e[K\n", lines)}\e[J"));
            _footerLines = lines.Count;
        }
    }
}
