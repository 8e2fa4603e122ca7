using System.Runtime.InteropServices;

namespace Pando.Platform;

/// <summary>Cancels a token on Ctrl-C, on a request to terminate, or when standard output is closed.</summary>
internal sealed class Interruption : IDisposable
{
    /// <summary>
    /// A signal that comes this soon after the first counts as the same one. A program that started pando may receive
    /// the same Ctrl-C, and forward it.
    /// </summary>
    private const int DuplicateSignalMilliseconds = 500;

    private readonly CancellationTokenSource _source = new();
    private readonly List<PosixSignalRegistration> _registrations = [];
    private long _firstSignalTime;

    private Interruption() { }

    public CancellationToken Token => _source.Token;

    /// <summary>Handles the signals until the result is disposed of.</summary>
    public static Interruption Register()
    {
        var interruption = new Interruption();
        List<PosixSignal> signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];

        // This is Ctrl-Break, which is also how a program on Windows asks its child to stop.
        if (OperatingSystem.IsWindows())
            signals.Add(PosixSignal.SIGQUIT);
        foreach (var signal in signals)
            interruption._registrations.Add(PosixSignalRegistration.Create(signal, interruption.OnSignal));

        StandardStream.Output.Closed += interruption.CancelInBackground;
        return interruption;
    }

    public void Dispose()
    {
        StandardStream.Output.Closed -= CancelInBackground;
        foreach (var registration in _registrations)
            registration.Dispose();
    }

    /// <summary>The first signal lets pando clean up. A later one keeps its default action, and ends pando.</summary>
    private void OnSignal(PosixSignalContext context)
    {
        Interlocked.CompareExchange(ref _firstSignalTime, Environment.TickCount64, comparand: 0);
        var isFirstSignal = Environment.TickCount64 - _firstSignalTime < DuplicateSignalMilliseconds;

        // This cancels the signal's default action, not the token.
        context.Cancel = isFirstSignal;
        CancelInBackground();
    }

    /// <summary>The thread that finds the output closed is in the middle of printing, so another one cancels.</summary>
    private void CancelInBackground() => Threads.Start(_source.Cancel);
}
