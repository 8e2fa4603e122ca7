using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Pando.Platform.Files;

namespace Pando.Platform.RemoteStores;

/// <summary>
/// Makes the requests of one run to a remote store, with timeouts and retries. All requests share a
/// <see cref="TimeBudget"/> of a few seconds. Time that is lost to failures, stalls and slow responses is charged to
/// it, and once it is spent every request fails. So a broken store delays a run only briefly.
/// </summary>
/// <remarks>
/// Every moment here is a <see cref="TimeSpan"/>: the time since the policy was created. The budget takes a moment, and
/// charges the time from then until now. An attempt's <see cref="Transfer"/> gives three: <c>Started</c> for a failure,
/// which is lost in full, <c>LateFrom</c> for a response that was slower than its bytes explain, and <c>StalledFrom</c>
/// for an attempt that is still under way but has stopped moving.
/// </remarks>
internal sealed class RetryPolicy : IDisposable
{
    /// <summary>A response that comes within this time costs the budget nothing.</summary>
    private static readonly TimeSpan UsualLatency = TimeSpan.FromSeconds(0.3);

    /// <summary>An attempt is never abandoned for a stall as short as this, even if the budget is spent.</summary>
    private static readonly TimeSpan ToleratedStall = UsualLatency;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan[] Backoffs = [TimeSpan.FromSeconds(0.1), TimeSpan.FromSeconds(0.3)];

    private readonly CancellationTokenSource _givenUp;
    private readonly TimeBudget _budget;
    private readonly WorkQueue _requests = new(maxThreads: int.MaxValue);
    private readonly long _startTimestamp = Stopwatch.GetTimestamp();
    private readonly Lane _reads = new() { IsAwaited = true };
    private readonly Lane _uploads = new();

    public RetryPolicy(CancellationToken interruption)
    {
        _givenUp = CancellationTokenSource.CreateLinkedTokenSource(interruption);
        _budget = new TimeBudget(GetElapsedTime);
    }

    public bool HasGivenUp => _givenUp.IsCancellationRequested;

    /// <summary>
    /// Records that the tasks have ended, and the run now waits for its uploads. Until then they hold nothing up, so an
    /// upload that is only slow, or is told to wait, costs the budget nothing.
    /// </summary>
    public void StartAwaitingUploads() => _uploads.IsAwaited = true;

    /// <summary>Cancels every request, current and future.</summary>
    public void GiveUp() => _givenUp.Cancel();

    /// <inheritdoc cref="Run"/>
    public T Read<T>(Func<Transfer, T> request) => Run(request, _reads);

    /// <inheritdoc cref="Run"/>
    public T Upload<T>(Func<Transfer, T> request) => Run(request, _uploads);

    /// <summary>
    /// Cancels every request. The token source is not disposed, since a request that hangs may still use it.
    /// </summary>
    public void Dispose() => GiveUp();

    private static RemoteException CreateTimeoutError() => new("it does not answer in time", FailureKind.Permanent);

    /// <summary>
    /// Converts a failure of the store to a <see cref="RemoteException"/>. Returns null for any other exception.
    /// </summary>
    private static RemoteException? Classify(Exception error)
    {
        if (error is RemoteException remoteError)
            return remoteError;

        if (error is HttpRequestException)
        {
            var cause = error.GetBaseException().Message.TrimEnd('.');
            return new RemoteException($"it cannot be reached: {cause}", FailureKind.Transient);
        }

        if (Disk.IsFailure(error) || error is UriFormatException)
            return new RemoteException(error.Message.TrimEnd('.'), FailureKind.Transient);
        return null;
    }

    private TimeSpan GetElapsedTime() => Stopwatch.GetElapsedTime(_startTimestamp);

    /// <summary>
    /// Calls the request, once for each attempt, and returns its result. Transient failures are retried.
    /// </summary>
    /// <exception cref="RemoteException">The request failed, and will not be retried.</exception>
    /// <exception cref="OperationCanceledException">pando has given up on the store.</exception>
    private T Run<T>(Func<Transfer, T> request, Lane lane)
    {
        var retries = 0;
        while (true)
        {
            WaitOutPause(lane);
            var transfer = new Transfer(GetElapsedTime, _givenUp.Token);
            if (_budget.GetRemainingAfterCharging(transfer.Started) <= TimeSpan.Zero)
                throw CreateTimeoutError();

            var result = default(T);
            var error = RunAttempt(() => result = request(transfer), transfer);
            if (error is null)
            {
                // Even a success is charged, for any time beyond what its bytes and the usual latency explain.
                ChargeIfAwaited(lane, transfer.LateFrom + UsualLatency);
                return result!;
            }

            var failure = Classify(error.SourceException);
            if (failure is null)
                error.Throw();

            // A store that sends Retry-After is busy, not broken, so its response uses up no retry.
            if (failure.Kind == FailureKind.Transient && failure.RetryAfter > TimeSpan.Zero)
            {
                lane.PauseUntil(GetElapsedTime() + failure.RetryAfter);
                ChargeIfAwaited(lane, transfer.LateFrom);
                continue;
            }

            if (!TryBackOff(failure, transfer, retries))
                throw failure;
            retries++;
        }
    }

    /// <summary>Charges a failed attempt to the budget. If a retry is worthwhile, sleeps and returns true.</summary>
    private bool TryBackOff(RemoteException failure, Transfer transfer, int retries)
    {
        var isWorthRetrying =
            failure.Kind == FailureKind.Transient
            && retries < Backoffs.Length
            && _budget.GetRemainingAfterCharging(transfer.Started) > Backoffs[retries];
        if (isWorthRetrying)
            _givenUp.Token.WaitHandle.WaitOne(Backoffs[retries]);

        // This comes last so that it covers the sleep. A failure is charged whether or not the run waits for it.
        _budget.Charge(transfer.Started);
        return isWorthRetrying;
    }

    /// <summary>
    /// Waits out the pause that the store asked for with <c>Retry-After</c>, if any. If the run is waiting too and the
    /// budget cannot cover the pause, it throws at once.
    /// </summary>
    private void WaitOutPause(Lane lane)
    {
        while (true)
        {
            _givenUp.Token.ThrowIfCancellationRequested();
            var moment = GetElapsedTime();
            var remaining = lane.PausedUntil - moment;
            if (remaining <= TimeSpan.Zero)
                return;

            if (lane.IsAwaited && remaining >= _budget.GetRemainingAfterCharging(moment))
            {
                var seconds = Math.Ceiling(remaining.TotalSeconds);
                var message = $"it is busy, and asks for {seconds} s more, which is longer than pando waits";
                throw new RemoteException(message, FailureKind.Permanent);
            }

            _givenUp.Token.WaitHandle.WaitOne(PollInterval);
            ChargeIfAwaited(lane, moment);
        }
    }

    /// <summary>
    /// Makes one attempt, and returns what it threw, or null. An attempt that stalls for longer than the budget allows
    /// is abandoned with an exception. It runs on another thread, since neither a DNS look-up nor a read from a dead
    /// network drive can be cancelled.
    /// </summary>
    private ExceptionDispatchInfo? RunAttempt(Action request, Transfer transfer)
    {
        var done = new TaskCompletionSource<ExceptionDispatchInfo?>();
        _requests.Add(() => done.SetResult(Threads.CaptureException(request)));
        while (!done.Task.Wait(PollInterval, _givenUp.Token))
        {
            var stalledFrom = transfer.StalledFrom;
            var isStalled = GetElapsedTime() - stalledFrom > ToleratedStall;
            if (isStalled && _budget.GetRemainingAfterCharging(stalledFrom) < TimeSpan.Zero)
                throw CreateTimeoutError();
        }

        _givenUp.Token.ThrowIfCancellationRequested();
        return done.Task.Result;
    }

    private void ChargeIfAwaited(Lane lane, TimeSpan since)
    {
        if (lane.IsAwaited)
            _budget.Charge(since);
    }

    /// <summary>The state of all reads, or of all uploads. A store may throttle one and not the other.</summary>
    private sealed class Lane
    {
        private readonly Lock _lock = new();
        private TimeSpan _pausedUntil;

        /// <summary>Whether the run waits for these requests.</summary>
        public bool IsAwaited
        {
            get => Volatile.Read(ref field);
            set => Volatile.Write(ref field, value);
        }

        /// <summary>When the pause that the store asked for ends.</summary>
        public TimeSpan PausedUntil
        {
            get
            {
                lock (_lock)
                    return _pausedUntil;
            }
        }

        public void PauseUntil(TimeSpan moment)
        {
            lock (_lock)
                _pausedUntil = Durations.Max(_pausedUntil, moment);
        }
    }
}
