using System.Text;
using System.Text.Json;
using Pando.Platform;

namespace Pando.Reporting.Terminal;

/// <summary>
/// Writes to standard output and standard error, from any thread. In a terminal, a footer of live progress lines is
/// drawn on standard error, and is erased before anything else is printed.
/// </summary>
internal sealed class Screen(Action<ReadOnlySpan<byte>> output, Action<ReadOnlySpan<byte>> error)
{
    private const int LinesPerWrite = 500;
    private const string EraseRestOfLine = "\e[K";
    private const string EraseRestOfScreen = "\e[J";

    private int _footerLines;

    /// <summary>Whether the last write to standard output did not end with a line break.</summary>
    private bool _isMidLine;

    /// <summary>Held while printing several pieces that must stay together.</summary>
    public Lock Lock { get; } = new();

    /// <summary>For standard output.</summary>
    public Palette Colours { get; set; } = Palette.None;

    public Palette ErrorColours { get; set; } = Palette.None;

    /// <summary>Whether standard output shares a terminal with the footer.</summary>
    public bool OutputIsTerminal { get; init; }

    /// <summary>Whether text on standard error would land in an unfinished line of standard output.</summary>
    private bool IsTerminalMidLine => _isMidLine && OutputIsTerminal;

    public static Screen CreateSilent() => new(output: _ => { }, error: _ => { });

    public void Write(ReadOnlySpan<byte> bytes)
    {
        lock (Lock)
        {
            if (bytes.IsEmpty)
                return;
            if (OutputIsTerminal)
                EraseFooter();
            output(bytes);
            _isMidLine = bytes[^1] != '\n';
        }
    }

    /// <summary>Prints a line of its own, even after output that had no final line break.</summary>
    public void WriteLine(string line = "")
    {
        lock (Lock)
            Write(Encoding.UTF8.GetBytes(_isMidLine ? $"\n{line}\n" : $"{line}\n"));
    }

    public void WriteLines(IEnumerable<string> lines)
    {
        foreach (var chunk in lines.Chunk(LinesPerWrite))
            WriteLine(string.Join('\n', chunk));
    }

    /// <summary>Prints groups of lines with an empty line between them. An empty group is left out.</summary>
    public void WriteParagraphs(IEnumerable<IEnumerable<string>> paragraphs)
    {
        var lines = new List<string>();
        foreach (var paragraph in paragraphs.Select(Enumerable.ToList).Where(paragraph => paragraph.Count > 0))
        {
            if (lines.Count > 0)
                lines.Add("");
            lines.AddRange(paragraph);
        }

        WriteLines(lines);
    }

    /// <summary>Prints a line break if the last output did not end with one.</summary>
    public void EndLine()
    {
        lock (Lock)
            Write(_isMidLine ? "\n"u8 : []);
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

    public void ShowNotice(NoticeKind kind, string message)
    {
        var text = Palette.MakePrintable(message, keepLines: true);
        var line = kind switch
        {
            NoticeKind.Error => $"{ErrorColours.Red("error:")} {text}",
            NoticeKind.Warning => $"{ErrorColours.Yellow("warning:")} {text}",
            _ => ErrorColours.Dim($"pando: {text}"),
        };
        WriteErrorLine(line);
    }

    public void WriteErrorLine(string line)
    {
        lock (Lock)
        {
            EraseFooter();
            error(Encoding.UTF8.GetBytes(IsTerminalMidLine ? $"\n{line}\n" : $"{line}\n"));
            if (OutputIsTerminal)
                _isMidLine = false;
        }
    }

    /// <summary>
    /// Replaces the footer, or erases it if there are no lines. Each must fit the terminal's width. It does nothing
    /// while a line of output is unfinished, which the footer would overwrite.
    /// </summary>
    public void ShowFooter(IReadOnlyList<string> lines)
    {
        lock (Lock)
        {
            var staysEmpty = _footerLines == 0 && lines.Count == 0;
            if (staysEmpty || IsTerminalMidLine)
                return;

            // The cursor rests on the footer's last line, so that whatever the terminal echoes there is erased with it.
            var moveToStart = _footerLines switch
            {
                0 => "",
                1 => "\r",
                _ => "\r" + MoveCursorUp(_footerLines - 1),
            };
            var text = string.Join(EraseRestOfLine + "\n", lines);
            error(Encoding.UTF8.GetBytes(moveToStart + text + EraseRestOfScreen));
            _footerLines = lines.Count;
        }
    }

    private static string MoveCursorUp(int lineCount) => $"\e[{lineCount}A";

    private void EraseFooter() => ShowFooter([]);
}
