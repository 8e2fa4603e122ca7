using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Pando.Platform.Files;

namespace Pando.Platform.RemoteStores;

/// <summary>Makes requests, and tries them again for as long as the <see cref="TimeBudget"/> allows.</summary>
internal sealed class RetryPolicy : IDisposable
{
    /// <summary>An answer that comes within this long has lost nothing.</summary>
    private static readonly TimeSpan UsualLatency = TimeSpan.FromSeconds(0.3);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan[] Backoffs = [TimeSpan.FromSeconds(0.1), TimeSpan.FromSeconds(0.3)];

    private readonly CancellationTokenSource _givenUp;
    private readonly TimeBudget _budget;
    private readonly WorkQueue _requests = new(int.MaxValue);
    private readonly long _startTimestamp = Stopwatch.GetTimestamp();
    private readonly Lane _reads = new() { IsAwaited = true };
    private readonly Lane _uploads = new();

    public RetryPolicy(CancellationToken interruption)
    {
        _givenUp = CancellationTokenSource.CreateLinkedTokenSource(interruption);
        _budget = new(Now);
    }

    public bool HasGivenUp => _givenUp.IsCancellationRequested;

    /// <summary>Until the tasks are over, an upload that is only slow, or is told to wait, costs nothing.</summary>
    public void StartAwaitingUploads() => _uploads.IsAwaited = true;

    /// <summary>Ends every request, now and to come.</summary>
    public void GiveUp() => _givenUp.Cancel();

    /// <inheritdoc cref="Run"/>
    public T Read<T>(Func<Transfer, T> request) => Run(request, _reads);

    /// <inheritdoc cref="Run"/>
    public T Upload<T>(Func<Transfer, T> request) => Run(request, _uploads);

    /// <summary>The source is left to the collector, since a request that hangs may still look at it.</summary>
    public void Dispose() => GiveUp();

    private static RemoteException TimedOut() => new("it does not answer in time", FailureKind.Permanent);

    /// <summary>Null for an error that is not the store's doing.</summary>
    private static RemoteException? Classify(Exception error)
    {
        if (error is RemoteException known)
            return known;
        if (error is HttpRequestException)
            return new($"it cannot be reached: {error.GetBaseException().Message.TrimEnd('.')}", FailureKind.Transient);
        if (Disk.IsFailure(error) || error is UriFormatException)
            return new(error.Message.TrimEnd('.'), FailureKind.Transient);
        return null;
    }

    private TimeSpan Now() => Stopwatch.GetElapsedTime(_startTimestamp);

    /// <exception cref="RemoteException">It failed for good.</exception>
    /// <exception cref="OperationCanceledException">The store has been given up.</exception>
    private T Run<T>(Func<Transfer, T> request, Lane lane)
    {
        var retries = 0;
        while (true)
        {
            WaitUntilOpen(lane);
            var transfer = new Transfer(Now, _givenUp.Token);
            if (_budget.LeftAfterCharging(transfer.Started) <= TimeSpan.Zero)
                throw TimedOut();

            var result = default(T);
            var error = Attempt(() => result = request(transfer), transfer);
            if (error is null)
            {
                ChargeIfAwaited(lane, transfer.LateFrom + UsualLatency);
                return result!;
            }

            var failure = Classify(error.SourceException);
            if (failure is null)
                error.Throw();

            // A store that names a time is busy, not broken, so its answer uses up no retry.
            if (failure.Kind == FailureKind.Transient && failure.RetryAfter > TimeSpan.Zero)
            {
                lane.CloseUntil(Now() + failure.RetryAfter);
                ChargeIfAwaited(lane, transfer.LateFrom);
                continue;
            }

            if (!TryBackOff(failure, transfer, retries))
                throw failure;
            retries++;
        }
    }

    /// <summary>Charges a failed attempt. Returns true, after a pause, if another is worth making.</summary>
    private bool TryBackOff(RemoteException failure, Transfer transfer, int retries)
    {
        var isWorthRetrying =
            failure.Kind == FailureKind.Transient
            && retries < Backoffs.Length
            && _budget.LeftAfterCharging(transfer.Started) > Backoffs[retries];
        if (isWorthRetrying)
            _givenUp.Token.WaitHandle.WaitOne(Backoffs[retries]);

        _budget.Charge(transfer.Started);
        return isWorthRetrying;
    }

    /// <summary>Honours <c>Retry-After</c>. A wait that the budget cannot cover is not begun.</summary>
    private void WaitUntilOpen(Lane lane)
    {
        while (true)
        {
            _givenUp.Token.ThrowIfCancellationRequested();
            var moment = Now();
            var remaining = lane.OpensAt - moment;
            if (remaining <= TimeSpan.Zero)
                return;

            if (lane.IsAwaited && remaining >= _budget.LeftAfterCharging(moment))
            {
                var seconds = Math.Ceiling(remaining.TotalSeconds);
                var message = $"it is busy, and asks for {seconds} s more, which is longer than pando waits";
                throw new RemoteException(message, FailureKind.Permanent);
            }

            _givenUp.Token.WaitHandle.WaitOne(PollInterval);
            ChargeIfAwaited(lane, moment);
        }
    }

    /// <summary>On another thread, since a name look-up or a dead mount cannot be cancelled.</summary>
    private ExceptionDispatchInfo? Attempt(Action request, Transfer transfer)
    {
        var done = new TaskCompletionSource<ExceptionDispatchInfo?>();
        _requests.Add(() => done.SetResult(Threads.Attempt(request)));
        while (!done.Task.Wait(PollInterval, _givenUp.Token))
        {
            var stalledFrom = transfer.StalledFrom;
            if (Now() - stalledFrom > UsualLatency && _budget.LeftAfterCharging(stalledFrom) < TimeSpan.Zero)
                throw TimedOut();
        }

        _givenUp.Token.ThrowIfCancellationRequested();
        return done.Task.Result;
    }

    private void ChargeIfAwaited(Lane lane, TimeSpan since)
    {
        if (lane.IsAwaited)
            _budget.Charge(since);
    }

    /// <summary>The reads, or the uploads. A store may limit the one and not the other.</summary>
    private sealed class Lane
    {
        private readonly Lock _turn = new();
        private TimeSpan _opensAt;

        /// <summary>Whether the run waits for these requests.</summary>
        public bool IsAwaited
        {
            get => Volatile.Read(ref field);
            set => Volatile.Write(ref field, value);
        }

        public TimeSpan OpensAt
        {
            get
            {
                lock (_turn)
                    return _opensAt;
            }
        }

        public void CloseUntil(TimeSpan moment)
        {
            lock (_turn)
                _opensAt = Durations.Max(_opensAt, moment);
        }
    }
}
