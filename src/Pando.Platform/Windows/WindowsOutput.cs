using System.Text;

namespace Pando.Platform.Windows;

/// <summary>
/// Writes UTF-8 to standard output or standard error. A pipe or a file gets the bytes as they are. A console gets them
/// as text, so that they show right whatever code page a task has set.
/// </summary>
internal sealed unsafe class WindowsOutput(nint handle)
{
    /// <summary>It keeps the start of a character whose other bytes come with the next write.</summary>
    private readonly Decoder _decoder = Encoding.UTF8.GetDecoder();

    private readonly bool _isConsole = Kernel32.GetConsoleMode(handle, out _) != 0;

    /// <summary>Whether the last write failed only because nothing reads the pipe any more.</summary>
    public static bool IsReaderGone =>
        Kernel32.LastError is Kernel32.BrokenPipe or Kernel32.PipeIsClosing or Kernel32.PipeNotConnected;

    /// <summary>Writes all the bytes. Returns false if it cannot, with the reason in the last error.</summary>
    public bool TryWrite(ReadOnlySpan<byte> bytes) => _isConsole ? TryWriteText(Decode(bytes)) : TryWriteBytes(bytes);

    private char[] Decode(ReadOnlySpan<byte> bytes)
    {
        lock (_decoder)
        {
            var text = new char[_decoder.GetCharCount(bytes, flush: false)];
            _decoder.GetChars(bytes, text, flush: false);
            return text;
        }
    }

    private bool TryWriteText(ReadOnlySpan<char> text)
    {
        WindowsConsole.KeepEscapeSequences(handle);
        while (!text.IsEmpty)
        {
            fixed (char* start = text)
            {
                if (Kernel32.WriteConsoleW(handle, start, text.Length, out var written, reserved: 0) == 0)
                    return false;
                text = text[written..];
            }
        }

        return true;
    }

    private bool TryWriteBytes(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            fixed (byte* start = bytes)
            {
                if (Kernel32.WriteFile(handle, start, bytes.Length, out var written, overlapped: 0) == 0)
                    return false;
                bytes = bytes[written..];
            }
        }

        return true;
    }
}
