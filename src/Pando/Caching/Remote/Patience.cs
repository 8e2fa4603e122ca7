using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Caching.Remote;

/// <summary>One attempt at a request, as far as it has got.</summary>
internal sealed class Transfer(TimeSpan started, Func<TimeSpan> now, CancellationToken cancellation)
{
    /// <summary>A store that moves fewer bytes a second than this is as good as down.</summary>
    private const double Slowest = 32 << 10;

    private long _due = started.Ticks;

    public CancellationToken Cancellation => cancellation;

    /// <summary>The moment up to which its bytes account for its time.</summary>
    public TimeSpan Due => new(Volatile.Read(ref _due));

    public void Moved(int bytes) => Volatile.Write(ref _due, Math.Min(now().Ticks, _due + TimeSpan.FromSeconds(bytes / Slowest).Ticks));
}

/// <summary>Makes requests, tries them again, and keeps count of the time that a failing store has cost the run. Time that requests lose together counts once.</summary>
internal sealed class Patience(CancellationToken interruption) : IDisposable
{
    private static readonly TimeSpan Budget = TimeSpan.FromSeconds(4);

    /// <summary>An answer that comes within this long has lost nothing.</summary>
    private static readonly TimeSpan Usual = TimeSpan.FromSeconds(0.3);
    private static readonly TimeSpan[] Pauses = [TimeSpan.FromSeconds(0.1), TimeSpan.FromSeconds(0.3)];

    private readonly CancellationTokenSource _over = CancellationTokenSource.CreateLinkedTokenSource(interruption);
    private readonly WorkQueue _requests = new(int.MaxValue);
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Lock _counting = new();
    private TimeSpan _lost;
    private TimeSpan _countedUntil;

    public bool IsOver => _over.IsCancellationRequested;

    /// <summary>Until the tasks are over, an upload that is only slow costs nothing.</summary>
    public bool AwaitsUploads { get; set; }

    /// <summary>Ends every request, now and to come.</summary>
    public void GiveUp() => _over.Cancel();

    /// <exception cref="RemoteException">It failed for good.</exception>
    /// <exception cref="OperationCanceledException">The store has been given up.</exception>
    public T Ask<T>(Func<Transfer, T> request, bool isUpload = false)
    {
        for (var attempt = 0; ; attempt++)
        {
            _over.Token.ThrowIfCancellationRequested();
            var started = _clock.Elapsed;
            var (transfer, result) = (Left(started) > TimeSpan.Zero ? new Transfer(started, () => _clock.Elapsed, _over.Token) : throw Late(), default(T));
            var failure = Await(() => result = request(transfer), transfer);
            var setback = failure?.SourceException switch
            {
                RemoteException known => known,
                HttpRequestException error => new($"it cannot be reached: {error.GetBaseException().Message.TrimEnd('.')}", Setback.Passing),
                { } error when Disk.IsFailure(error) || error is UriFormatException => new(error.Message.TrimEnd('.'), Setback.Passing),
                _ => null,
            };

            var triesAgain = setback is { Setback: Setback.Passing } && attempt < Pauses.Length && Left(started) > Pauses[attempt];
            if (triesAgain)
                _over.Token.WaitHandle.WaitOne(Pauses[attempt]);
            if (failure is not null || !isUpload || AwaitsUploads)
                Count(failure is null ? transfer.Due + Usual : started);
            if (triesAgain)
                continue;
            if (setback is not null)
                throw setback;
            failure?.Throw();
            return result!;
        }
    }

    /// <summary>The source is left to the collector, since a request that hangs may still look at it.</summary>
    public void Dispose() => GiveUp();

    private static RemoteException Late() => new("it does not answer in time", Setback.Lasting);

    /// <summary>On another thread, since a name look-up or a dead mount cannot be cancelled.</summary>
    private ExceptionDispatchInfo? Await(Action request, Transfer transfer)
    {
        var done = new TaskCompletionSource<ExceptionDispatchInfo?>();
        _requests.Add(() => done.SetResult(Threads.Attempt(request)));
        while (!done.Task.Wait(50, _over.Token))
        {
            if (Left(transfer.Due) < TimeSpan.Zero && _clock.Elapsed - transfer.Due > Usual)
                throw Late();
        }

        _over.Token.ThrowIfCancellationRequested();
        return done.Task.Result;
    }

    private TimeSpan Since(TimeSpan moment) => new(Math.Max(0, _clock.Elapsed.Ticks - Math.Max(moment.Ticks, _countedUntil.Ticks)));

    private TimeSpan Left(TimeSpan since)
    {
        lock (_counting)
            return Budget - _lost - Since(since);
    }

    private void Count(TimeSpan since)
    {
        lock (_counting)
        {
            if (Since(since) is { Ticks: > 0 } lost)
                (_lost, _countedUntil) = (_lost + lost, _clock.Elapsed);
        }
    }
}
