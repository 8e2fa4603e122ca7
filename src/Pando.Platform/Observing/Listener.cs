namespace Pando.Platform.Observing;

/// <summary>
/// Answers the calls that one filter holds, until no process is left under it. That may be long after its task has
/// ended. If pando ends first, the <see cref="Keeper"/> takes over.
/// </summary>
internal static class Listener
{
    /// <summary>Runs on a thread of its own, and closes the listener at the end.</summary>
    public static void Serve(int listener, CallRecorder recorder)
    {
        Seccomp.PreferSameCore(listener);
        ulong? expectedId = null;
        while (WaitForCall(listener))
        {
            if (!Seccomp.TryReceive(listener, out var call))
            {
                if (Libc.LastError != Libc.Interrupted)
                    recorder.OnCallInterrupted();
                continue;
            }

            if (expectedId is null)
                KeeperLink.Share(listener, firstId: call.Id);
            else if (call.Id != expectedId)
                recorder.OnCallInterrupted();
            expectedId = call.Id + 1;

            var mayGoOn = recorder.Record(call);
            if (mayGoOn)
                Seccomp.Continue(listener, call.Id);
        }

        _ = Libc.Close(listener);
    }

    /// <summary>Returns false once no process is left.</summary>
    private static bool WaitForCall(int listener)
    {
        while (true)
        {
            var request = new Libc.PollRequest(listener, Libc.PollRequest.Readable);
            _ = Libc.Poll(ref request, count: 1, Timeout.Infinite);
            if (request.Has(Libc.PollRequest.Readable))
                return true;
            if (request.Has(Libc.PollRequest.HungUp))
                return false;
        }
    }
}
