using System.Text;

namespace Pando.Engine.Caching.Storage;

/// <summary>
/// Replaces one folder's path with another in text that arrives in pieces, such as a log from another checkout. The
/// path may be split between two pieces.
/// </summary>
internal sealed class PathRewriter(string oldPath, string newPath, Action<ReadOnlySpan<byte>> write)
{
    private readonly byte[] _oldPath = Encoding.UTF8.GetBytes(oldPath);
    private readonly byte[] _newPath = Encoding.UTF8.GetBytes(newPath);

    /// <summary>The end of the text so far. It is held back, because it may be the start of the old path.</summary>
    private byte[] _pending = [];

    public void Write(ReadOnlySpan<byte> piece)
    {
        byte[] text = [.. _pending, .. piece];
        var consumedLength = Rewrite(text, heldBackLength: _oldPath.Length);
        _pending = text[consumedLength..];
    }

    /// <summary>Writes what was held back. Call this when the text has ended.</summary>
    public void Finish()
    {
        Rewrite(_pending, heldBackLength: 0);
        _pending = [];
    }

    /// <summary>Writes the text except for its held-back end, and returns how many bytes it consumed.</summary>
    private int Rewrite(ReadOnlySpan<byte> text, int heldBackLength)
    {
        var rewritten = new MemoryStream(text.Length);
        var limit = text.Length - heldBackLength;
        var position = 0;
        while (position < limit)
        {
            var distance = text[position..].IndexOf(_oldPath);
            if (distance < 0 || position + distance >= limit)
            {
                rewritten.Write(text[position..limit]);
                position = limit;
                break;
            }

            rewritten.Write(text.Slice(position, distance));
            position += distance + _oldPath.Length;

            // "/repo-2" is another folder than "/repo", so it stays as it is.
            var isLongerName = position < text.Length && ContinuesName(text[position]);
            rewritten.Write(isLongerName ? _oldPath : _newPath);
        }

        if (rewritten.Length > 0)
            write(rewritten.GetBuffer().AsSpan(0, (int)rewritten.Length));
        return position;
    }

    private static bool ContinuesName(byte next) => char.IsAsciiLetterOrDigit((char)next) || (char)next is '-' or '_';
}
