using System.Text;

namespace Pando.Engine.Caching.Storage;

/// <summary>Replaces one folder's path with another in text that arrives in pieces, wherever those are cut.</summary>
internal sealed class PathRewriter(string oldPath, string newPath, Action<ReadOnlySpan<byte>> write)
{
    private readonly byte[] _old = Encoding.UTF8.GetBytes(oldPath);
    private readonly byte[] _new = Encoding.UTF8.GetBytes(newPath);

    /// <summary>The end of the text so far, which the next piece may complete to the old path.</summary>
    private byte[] _held = [];

    public void Write(ReadOnlySpan<byte> piece)
    {
        byte[] text = [.. _held, .. piece];
        var decided = Rewrite(text, undecidedLength: _old.Length);
        _held = text[decided..];
    }

    /// <summary>Says that the text has ended.</summary>
    public void Finish()
    {
        Rewrite(_held, undecidedLength: 0);
        _held = [];
    }

    /// <summary>Writes the text up to its undecided end, and returns how many of its bytes that took.</summary>
    private int Rewrite(ReadOnlySpan<byte> text, int undecidedLength)
    {
        var rewritten = new MemoryStream(text.Length);
        var limit = text.Length - undecidedLength;
        var position = 0;
        while (position < limit)
        {
            var distance = text[position..].IndexOf(_old);
            if (distance < 0 || position + distance >= limit)
            {
                rewritten.Write(text[position..limit]);
                position = limit;
                break;
            }

            rewritten.Write(text.Slice(position, distance));
            position += distance + _old.Length;
            var isLongerName = position < text.Length && ContinuesName(text[position]);
            rewritten.Write(isLongerName ? _old : _new);
        }

        if (rewritten.Length > 0)
            write(rewritten.GetBuffer().AsSpan(0, (int)rewritten.Length));
        return position;
    }

    private static bool ContinuesName(byte next) => char.IsAsciiLetterOrDigit((char)next) || (char)next is '-' or '_';
}
