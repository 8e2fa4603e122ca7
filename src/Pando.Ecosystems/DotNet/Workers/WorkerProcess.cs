using System.Collections.Concurrent;
using System.Text;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Workers;

/// <summary>
/// A running worker: a child process that hosts MSBuild, reads requests from its standard input and writes replies to
/// its standard output. Any thread may send it a request, and wait for the replies.
/// </summary>
internal sealed class WorkerProcess : IDisposable
{
    private const int ExitTimeoutSeconds = 10;

    private readonly ChildProcess _process;
    private readonly Thread _listener;
    private readonly Lock _sendLock = new();
    private readonly ConcurrentDictionary<int, BlockingCollection<Message>> _repliesByRequest = new();
    private int _lastRequestId;

    /// <summary>How the worker ended. Null while it runs.</summary>
    private string? _exitMessage;

    private WorkerProcess(ChildProcess process)
    {
        _process = process;
        _listener = Threads.Start(Listen);
    }

    public bool IsRunning => _exitMessage is null;

    /// <summary>Null if the worker is not observed.</summary>
    public WorkerObserver? Observer { get; private init; }

    public static WorkerProcess Start(Command command, WorkerObserver? observer)
    {
        var observedCommand = command with { Observer = observer?.Observer };
        var process = ChildProcess.Start(observedCommand, StreamRouting.Input | StreamRouting.Supervised);
        return new WorkerProcess(process) { Observer = observer };
    }

    /// <summary>Sends a request, waits until it is finished, and returns whether it succeeded.</summary>
    /// <param name="createRequest">Creates the request with the id that it is given.</param>
    /// <param name="onReply">Gets each reply before <see cref="FinishedReply"/>, on the calling thread.</param>
    /// <param name="cancellation">Stops the worker, and with it every other request.</param>
    public bool Send(
        Func<int, Message> createRequest,
        Action<Message> onReply,
        CancellationToken cancellation = default
    )
    {
        var id = Interlocked.Increment(ref _lastRequestId);
        var replies = new BlockingCollection<Message>();
        _repliesByRequest[id] = replies;

        using var registration = cancellation.Register(_process.Stop);
        lock (_sendLock)
        {
            // A write fails if the worker has just ended. The listener then fails the request.
            if (IsRunning)
                Disk.Try(() => _process.Input.Write(Encoding.UTF8.GetBytes(createRequest(id).ToLine())));
            else
                FailRequest(id, replies);
        }

        while (true)
        {
            // A cancellation ends this wait too: it stops the worker, and the listener then fails the request.
            var reply = replies.Take(CancellationToken.None);
            if (reply is FinishedReply finished)
            {
                _repliesByRequest.TryRemove(id, out _);
                return finished.Succeeded;
            }

            if (!cancellation.IsCancellationRequested)
                onReply(reply);
        }
    }

    public void Dispose()
    {
        // The worker exits when its input is closed.
        _process.Input.Dispose();
        if (!_listener.Join(TimeSpan.FromSeconds(ExitTimeoutSeconds)))
            _process.Stop();

        _listener.Join();
        _process.Dispose();
    }

    /// <summary>Passes each reply to its request until the worker exits, and then fails the open requests.</summary>
    private void Listen()
    {
        var reader = new WorkerOutputReader(reply => _repliesByRequest.GetValueOrDefault(reply.Id)?.Add(reply));
        var exitCode = _process.ForwardOutput(reader.Append);

        var lines = reader.OtherLines.Prepend($"the MSBuild worker ended with exit code {exitCode}.");
        lock (_sendLock)
            _exitMessage = string.Join('\n', lines);

        foreach (var (id, replies) in _repliesByRequest)
            FailRequest(id, replies);
    }

    private void FailRequest(int id, BlockingCollection<Message> replies)
    {
        replies.Add(new LogReply(id, _exitMessage!));
        replies.Add(new FinishedReply(id, Succeeded: false));
    }
}
