using System.Runtime.InteropServices;

namespace Pando.Platform;

/// <summary>Ctrl-C, a request to terminate, or the reader of standard output going away.</summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _signals;
    private long _firstSignal;

    public Interruption()
    {
        _signals =
        [
            .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP }.Select(signal =>
                PosixSignalRegistration.Create(signal, Receive)
            ),
        ];
        StandardStream.Output.Closed += Raise;
    }

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        StandardStream.Output.Closed -= Raise;
        Array.ForEach(_signals, signal => signal.Dispose());
    }

    /// <summary>A later signal ends pando at once. One that comes straight after the first is the same one, passed on by a launcher.</summary>
    private void Receive(PosixSignalContext context)
    {
        Interlocked.CompareExchange(ref _firstSignal, Environment.TickCount64, 0);
        context.Cancel = Environment.TickCount64 - _firstSignal < 500;
        Raise();
    }

    /// <summary>On a thread of its own, since the one that finds the output closed is in the middle of printing.</summary>
    private void Raise() => Threads.Start(_source.Cancel);
}
