using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Pando.Platform.Files;

namespace Pando.Platform.RemoteStores;

/// <summary>Makes requests, with timeouts and retries, for as long as the <see cref="TimeBudget"/> allows.</summary>
internal sealed class RetryPolicy : IDisposable
{
    /// <summary>A response that comes within this time costs the budget nothing.</summary>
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
        _budget = new TimeBudget(GetElapsedTime);
    }

    public bool HasGivenUp => _givenUp.IsCancellationRequested;

    /// <summary>
    /// Marks the end of the tasks. Until then uploads hold nothing up, so one that is only slow, or is told to wait,
    /// costs the budget nothing.
    /// </summary>
    public void StartAwaitingUploads() => _uploads.IsAwaited = true;

    /// <summary>Cancels every request, current and future.</summary>
    public void GiveUp() => _givenUp.Cancel();

    /// <inheritdoc cref="Run"/>
    public T Read<T>(Func<Transfer, T> request) => Run(request, _reads);

    /// <inheritdoc cref="Run"/>
    public T Upload<T>(Func<Transfer, T> request) => Run(request, _uploads);

    /// <summary>The token source is not disposed, since a request that hangs may still use it.</summary>
    public void Dispose() => GiveUp();

    private static RemoteException CreateTimeoutError() => new("it does not answer in time", FailureKind.Permanent);

    /// <summary>Returns null for an exception that is not a failure of the store.</summary>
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

    /// <exception cref="RemoteException">The request failed, and will not be retried.</exception>
    /// <exception cref="OperationCanceledException">pando has given up on the store.</exception>
    private T Run<T>(Func<Transfer, T> request, Lane lane)
    {
        var retries = 0;
        while (true)
        {
            WaitUntilOpen(lane);
            var transfer = new Transfer(GetElapsedTime, _givenUp.Token);
            if (_budget.GetRemainingAfterCharging(transfer.Started) <= TimeSpan.Zero)
                throw CreateTimeoutError();

            var result = default(T);
            var error = RunAttempt(() => result = request(transfer), transfer);
            if (error is null)
            {
                ChargeIfAwaited(lane, transfer.LateFrom + UsualLatency);
                return result!;
            }

            var failure = Classify(error.SourceException);
            if (failure is null)
                error.Throw();

            // A store that sends Retry-After is busy, not broken, so its response uses up no retry.
            if (failure.Kind == FailureKind.Transient && failure.RetryAfter > TimeSpan.Zero)
            {
                lane.CloseUntil(GetElapsedTime() + failure.RetryAfter);
                ChargeIfAwaited(lane, transfer.LateFrom);
                continue;
            }

            if (!TryBackOff(failure, transfer, retries))
                throw failure;
            retries++;
        }
    }

    /// <summary>Charges a failed attempt to the budget. If a retry is worthwhile, pauses and returns true.</summary>
    private bool TryBackOff(RemoteException failure, Transfer transfer, int retries)
    {
        var isWorthRetrying =
            failure.Kind == FailureKind.Transient
            && retries < Backoffs.Length
            && _budget.GetRemainingAfterCharging(transfer.Started) > Backoffs[retries];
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
            var moment = GetElapsedTime();
            var remaining = lane.OpensAt - moment;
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
    /// Makes one attempt, and returns what it threw. It runs on another thread, since neither a DNS look-up nor a read
    /// from a dead network drive can be cancelled.
    /// </summary>
    private ExceptionDispatchInfo? RunAttempt(Action request, Transfer transfer)
    {
        var done = new TaskCompletionSource<ExceptionDispatchInfo?>();
        _requests.Add(() => done.SetResult(Threads.CaptureException(request)));
        while (!done.Task.Wait(PollInterval, _givenUp.Token))
        {
            var stalledFrom = transfer.StalledFrom;
            var isStalled = GetElapsedTime() - stalledFrom > UsualLatency;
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
        private TimeSpan _opensAt;

        /// <summary>Whether the run waits for these requests.</summary>
        public bool IsAwaited
        {
            get => Volatile.Read(ref field);
            set => Volatile.Write(ref field, value);
        }

        /// <summary>When the pause that the store asked for ends.</summary>
        public TimeSpan OpensAt
        {
            get
            {
                lock (_lock)
                    return _opensAt;
            }
        }

        public void CloseUntil(TimeSpan moment)
        {
            lock (_lock)
                _opensAt = Durations.Max(_opensAt, moment);
        }
    }
}
