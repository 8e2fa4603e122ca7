namespace Pando.Engine.Caching.Storage;

/// <summary>
/// Removes ANSI escape sequences, such as colours, from text that arrives in pieces, and passes the rest on. A sequence
/// may be split between two pieces. It is either a control sequence, such as <c>ESC [ 3 1 m</c> for red, or <c>ESC</c>
/// and one other byte.
/// </summary>
internal sealed class EscapeSequenceFilter(Action<ReadOnlySpan<byte>> write)
{
    private const byte Escape = 0x1B;

    private bool _isAfterEscape;

    /// <summary>A control sequence starts with <c>ESC [</c>, and goes on up to and including a final byte.</summary>
    private bool _isInControlSequence;

    public void Write(ReadOnlySpan<byte> piece)
    {
        var text = new List<byte>(piece.Length);
        foreach (var next in piece)
        {
            if (_isAfterEscape)
                _isInControlSequence = next == '[';
            else if (_isInControlSequence)
                _isInControlSequence = !IsFinalByte(next);
            else if (next != Escape)
                text.Add(next);

            _isAfterEscape = next == Escape;
        }

        write([.. text]);
    }

    private static bool IsFinalByte(byte value) => (char)value is >= '@' and <= '~';
}
