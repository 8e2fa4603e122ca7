using System.Runtime.InteropServices;

namespace Pando.Platform.Observing;

/// <summary>
/// A second pando process, which keeps alive what outlives an observed task, such as a compiler server. A filter cannot
/// be removed, and every call that it holds fails once its listener is closed. So the keeper has a copy of each
/// listener. When pando has ended, or been killed, the keeper lets each call through until the last process has gone.
/// </summary>
internal sealed unsafe class Keeper
{
    /// <summary>The argument that makes pando a keeper. The id of the pando that it serves follows.</summary>
    public const string Argument = "--keep-observed-processes";

    /// <summary>
    /// A child that pando was starting when it was killed holds the socket open, so that is checked too.
    /// </summary>
    private const int ParentCheckMilliseconds = 1000;

    private const nint IgnoreSignal = 1;

    /// <summary>For each listener, the id of its first call.</summary>
    private readonly Dictionary<int, ulong> _firstIds = [];

    public static void Run(int pando)
    {
        // Ending the keeper would break the processes that it serves, and it ends when they do.
        Libc.Signal(Libc.SigTerm, IgnoreSignal);

        var keeper = new Keeper();
        keeper.CollectListeners(pando);
        foreach (var (listener, firstId) in keeper._firstIds)
            AnswerAbandonedCalls(listener, firstId);
        keeper.AnswerCalls();
    }

    /// <summary>
    /// pando may have ended between receiving a call and answering it. The kernel does not report that call again, so
    /// each id is tried until none waits.
    /// </summary>
    private static void AnswerAbandonedCalls(int listener, ulong firstId)
    {
        for (var id = firstId; HasReceivedCall(listener); id++)
            Seccomp.Continue(listener, id);
    }

    private static bool HasReceivedCall(int listener)
    {
        var request = new Libc.PollRequest(listener, Libc.PollRequest.Writable);
        _ = Libc.Poll(ref request, count: 1, milliseconds: 0);
        return request.Has(Libc.PollRequest.Writable);
    }

    /// <summary>Returns when pando has ended.</summary>
    private void CollectListeners(int pando)
    {
        while (true)
        {
            // A listener that is asked for no event still reports that its last process has gone.
            var requests = CreateRequests(events: 0);
            requests.Add(new Libc.PollRequest(Libc.StandardInput, Libc.PollRequest.Readable));
            var hasEnded = Kernel.GetParent() != pando;
            Poll(requests, hasEnded ? 0 : ParentCheckMilliseconds);

            var hasMessage = requests[^1].ReturnedEvents != 0;
            if (hasMessage ? !TryReceiveListener() : hasEnded)
                return;
        }
    }

    private void AnswerCalls()
    {
        while (_firstIds.Count > 0)
        {
            var requests = CreateRequests(Libc.PollRequest.Readable);
            Poll(requests, Timeout.Infinite);
            foreach (var request in requests)
            {
                if (request.Has(Libc.PollRequest.Readable) && Seccomp.TryReceive(request.Descriptor, out var call))
                    Seccomp.Continue(request.Descriptor, call.Id);
            }
        }
    }

    private List<Libc.PollRequest> CreateRequests(short events) =>
        [.. _firstIds.Keys.Select(listener => new Libc.PollRequest(listener, events))];

    /// <summary>Waits for an event, and closes each listener that has no process left.</summary>
    private void Poll(List<Libc.PollRequest> requests, int milliseconds)
    {
        _ = Libc.Poll(ref CollectionsMarshal.AsSpan(requests)[0], (nuint)requests.Count, milliseconds);
        foreach (var request in requests)
        {
            if (request.Has(Libc.PollRequest.HungUp) && _firstIds.Remove(request.Descriptor))
                _ = Libc.Close(request.Descriptor);
        }
    }

    /// <summary>Returns false if pando has closed the socket.</summary>
    private bool TryReceiveListener()
    {
        var firstId = 0UL;
        var data = new Kernel.Region((long)&firstId, sizeof(ulong));
        var descriptor = default(Kernel.PassedDescriptor);
        var message = new Kernel.Message
        {
            Data = &data,
            DataCount = 1,
            Control = &descriptor,
            ControlLength = sizeof(Kernel.PassedDescriptor),
        };

        var length = Kernel.Receive(Libc.StandardInput, &message, flags: 0);
        if (length > 0 && message.ControlLength > 0)
            _firstIds[descriptor.Descriptor] = firstId;
        return length > 0;
    }
}
