namespace Pando.Platform.Files;

/// <summary>
/// A <see cref="Spool"/> as a stream. Writing always appends, and reading starts at <see cref="Position"/>.
/// </summary>
internal sealed class SpoolStream(Spool spool) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => true;

    public override long Length => spool.Length;

    public override long Position { get; set; }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        var count = spool.Read(buffer, Position);
        Position += count;
        return count;
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        spool.Append(buffer);
        if (spool.IsIncomplete)
            throw new IOException($"{Path.GetTempPath()} has no room.");
    }

    public override long Seek(long offset, SeekOrigin origin)
    {
        var start = origin switch
        {
            SeekOrigin.Begin => 0,
            SeekOrigin.Current => Position,
            _ => Length,
        };
        Position = start + offset;
        return Position;
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Flush() { }
}
