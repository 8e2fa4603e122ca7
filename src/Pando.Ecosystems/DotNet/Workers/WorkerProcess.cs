using System.Collections.Concurrent;
using System.Text;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Workers;

/// <summary>A running MSBuild worker. Any thread may put a request to it, and wait for the answer.</summary>
internal sealed class WorkerProcess : IDisposable
{
    private readonly ChildProcess _process;
    private readonly Thread _listener;
    private readonly Lock _sending = new();
    private readonly ConcurrentDictionary<int, BlockingCollection<Message>> _requests = new();
    private readonly List<byte> _line = [];
    private readonly Queue<string> _strayLines = new();
    private int _lastId;

    public WorkerProcess(Command command)
    {
        _process = ChildProcess.Start(command, StreamRouting.Input | StreamRouting.Supervised);
        _listener = Threads.Start(() =>
        {
            var code = _process.Pump(Receive);
            lock (_sending)
                Failure = string.Join('\n', _strayLines.Prepend($"the MSBuild worker ended with exit code {code}."));
            foreach (var (id, replies) in _requests)
                Fail(id, replies);
        });
    }

    /// <summary>Set once it has ended.</summary>
    public string? Failure { get; private set; }

    /// <summary>Passes on each reply until the request is finished. Cancelling ends the worker, and so every other request too.</summary>
    public bool Ask(Func<int, Message> request, Action<Message> reply, CancellationToken cancellation = default)
    {
        var id = Interlocked.Increment(ref _lastId);
        var replies = _requests[id] = [];
        using var stop = cancellation.Register(_process.Stop);
        lock (_sending)
        {
            if (Failure is not null)
                Fail(id, replies);
            else
                Disk.Try(() => _process.Input.Write(Encoding.UTF8.GetBytes(request(id).ToLine())));
        }

        while (true)
        {
            var message = replies.Take(CancellationToken.None);
            if (message is Finished finished)
                return _requests.TryRemove(id, out _) && finished.Succeeded;
            if (!cancellation.IsCancellationRequested)
                reply(message);
        }
    }

    public void Dispose()
    {
        _process.Input.Dispose();
        if (!_listener.Join(TimeSpan.FromSeconds(10)))
            _process.Stop();
        _listener.Join();
        _process.Dispose();
    }

    private void Fail(int id, BlockingCollection<Message> replies)
    {
        replies.Add(new Logged(id, Failure!));
        replies.Add(new Finished(id, Succeeded: false));
    }

    private void Receive(ReadOnlySpan<byte> bytes)
    {
        for (int end; (end = bytes.IndexOf((byte)'\n')) >= 0; bytes = bytes[(end + 1)..])
        {
            _line.AddRange(bytes[..end]);
            var line = Encoding.UTF8.GetString([.. _line]).TrimEnd('\r');
            _line.Clear();
            if (
                line.StartsWith(Message.Marker, StringComparison.Ordinal)
                && System.Buffers.Text.Base64.IsValid(line.AsSpan(Message.Marker.Length))
            )
            {
                var message = Message.Parse(line[Message.Marker.Length..]);
                _requests.GetValueOrDefault(message.Id)?.Add(message);
            }
            else if (line.Length > 0)
            {
                _strayLines.Enqueue(line);
                if (_strayLines.Count > 20)
                    _strayLines.Dequeue();
            }
        }

        _line.AddRange(bytes);
    }
}
