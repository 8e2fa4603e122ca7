namespace Pando.Platform.Processes;

/// <summary>
/// Passes on the output and errors of a child on Windows, with a thread for each. A read cannot be cancelled there, so
/// a thread that is still blocked at the end is left behind, and what it reads later is dropped.
/// </summary>
internal sealed class OutputForwarder(Action<ReadOnlySpan<byte>> write)
{
    private const int BufferSize = 64 * 1024;
    private const int DrainAttempts = 3;

    /// <summary>How often <see cref="WaitWhile"/> checks its condition.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(150);

    /// <summary>How long each attempt of <see cref="Close"/> waits for a stream to end.</summary>
    private static readonly TimeSpan DrainTimeout = LateOutputPolicy.Brief.Limit;

    private readonly List<Thread> _readers = [];
    private readonly Lock _writeLock = new();
    private bool _isClosed;

    /// <summary>Whether a stream has not ended yet.</summary>
    public bool IsReading => _readers.Exists(reader => reader.IsAlive);

    /// <summary>
    /// Passes the stream on until it ends. An exception counts as its end and is dropped: a thread that is left behind
    /// may find its pipe disposed, and an unhandled exception there would end pando.
    /// </summary>
    public void StartReading(Stream stream) =>
        _readers.Add(Threads.Start(() => Threads.CaptureException(() => Copy(stream))));

    /// <summary>Waits for the streams to end, for as long as the condition holds.</summary>
    public void WaitWhile(Func<bool> shouldWait)
    {
        foreach (var reader in _readers)
        {
            while (reader.IsAlive && shouldWait())
                reader.Join(PollInterval);
        }
    }

    /// <summary>Gives each stream a short time to pass on what it holds already, and then drops the rest.</summary>
    public void Close()
    {
        foreach (var reader in _readers)
        {
            for (var attempt = 0; attempt < DrainAttempts; attempt++)
            {
                var hasEnded = reader.Join(DrainTimeout);
                if (hasEnded)
                    break;

                // The reader may be held up by a slow callback, not by an open pipe. Taking the lock waits for that
                // callback, and the next attempt gives the reader time for the rest of the pipe.
                _writeLock.Enter();
                _writeLock.Exit();
            }
        }

        lock (_writeLock)
            _isClosed = true;
    }

    private void Copy(Stream stream)
    {
        var buffer = new byte[BufferSize];
        while (true)
        {
            var count = stream.Read(buffer);
            if (count == 0)
                return;

            lock (_writeLock)
            {
                if (_isClosed)
                    return;
                write(buffer.AsSpan(0, count));
            }
        }
    }
}
