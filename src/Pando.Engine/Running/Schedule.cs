namespace Pando.Engine.Running;

/// <summary>Decides what starts next. It is a state machine with no threads, clock or processes of its own.</summary>
internal sealed class Schedule
{
    private readonly IReadOnlyList<Step> _steps;
    private readonly int _slots;
    private readonly StepState[] _states;
    private readonly int[] _awaited;
    private readonly List<(int Step, bool NeedsPass)>?[] _waiters;
    private readonly PriorityQueue<int, int> _ready = new();
    private readonly Dictionary<string, Holding> _held = [];
    private int _running;
    private int _unfinished;

    /// <param name="steps">Steps that wait for each other in no circle.</param>
    /// <param name="slots">How many may run at once.</param>
    public Schedule(IReadOnlyList<Step> steps, int slots)
    {
        (_steps, _slots, _unfinished) = (steps, slots, steps.Count);
        _states = new StepState[steps.Count];
        _awaited = new int[steps.Count];
        _waiters = new List<(int, bool)>?[steps.Count];
        for (var i = 0; i < steps.Count; i++)
        {
            foreach (var needed in steps[i].Needs)
                (_waiters[needed] ??= []).Add((i, true));
            foreach (var earlier in steps[i].After)
                (_waiters[earlier] ??= []).Add((i, false));
            if ((_awaited[i] = steps[i].Needs.Count + steps[i].After.Count) == 0)
                MakeReady(i);
        }
    }

    public bool IsDone => _unfinished == 0;

    /// <summary>Whether <see cref="Start"/> may have something to give.</summary>
    public bool MayStart => _ready.TryPeek(out var next, out _) && (_running < _slots || !_steps[next].TakesSlot);

    /// <summary>The next step to run, or null if none can start until another ends.</summary>
    public int? Start()
    {
        while (MayStart && _ready.TryDequeue(out var next, out _))
        {
            var claims = _steps[next].Claims;
            if (
                claims.FirstOrDefault(claim =>
                    _held.TryGetValue(claim.Resource, out var holding)
                    && (claim.SharedAs is null || claim.SharedAs != holding.SharedAs)
                ) is
                { } refused
            )
            {
                _held[refused.Resource].Parked.Add(next);
                continue;
            }

            foreach (var claim in claims)
            {
                _held.TryAdd(claim.Resource, new(claim.SharedAs));
                _held[claim.Resource].Holders++;
            }

            _running += _steps[next].TakesSlot ? 1 : 0;
            _states[next] = StepState.Running;
            return next;
        }

        return null;
    }

    /// <summary>Ends a running step. Returns those that are skipped because of it.</summary>
    public List<SkippedStep> Finish(int step, bool passed)
    {
        _running -= _steps[step].TakesSlot ? 1 : 0;
        foreach (var claim in _steps[step].Claims)
        {
            if (--_held[claim.Resource].Holders == 0 && _held.Remove(claim.Resource, out var released))
                released.Parked.FindAll(parked => _states[parked] == StepState.Ready).ForEach(MakeReady);
        }

        End(step, passed ? StepState.Passed : StepState.Failed);
        var skipped = new List<SkippedStep>();
        for (var (i, ended) = (0, step); ; ended = skipped[i++].Step)
        {
            foreach (var (waiter, needsPass) in _waiters[ended] ?? [])
            {
                if (_states[waiter] != StepState.Waiting)
                    continue;
                if (needsPass && _states[ended] != StepState.Passed)
                {
                    End(waiter, StepState.Skipped);
                    skipped.Add(new(waiter, step));
                }
                else if (--_awaited[waiter] == 0)
                {
                    MakeReady(waiter);
                }
            }

            if (i == skipped.Count)
                return skipped;
        }
    }

    /// <summary>Starts nothing more. Returns the steps that this skips; the running ones must still be finished.</summary>
    public List<SkippedStep> Stop()
    {
        _ready.Clear();
        var skipped = Enumerable
            .Range(0, _steps.Count)
            .Where(step => _states[step] is StepState.Waiting or StepState.Ready)
            .Select(step => new SkippedStep(step, null))
            .ToList();
        skipped.ForEach(skip => End(skip.Step, StepState.Skipped));
        return skipped;
    }

    private void MakeReady(int step)
    {
        _states[step] = StepState.Ready;
        _ready.Enqueue(step, _steps[step].TakesSlot ? _steps[step].Rank : _steps[step].Rank - int.MaxValue);
    }

    private void End(int step, StepState state)
    {
        _states[step] = state;
        _unfinished--;
    }

    private sealed record Holding(string? SharedAs)
    {
        public int Holders { get; set; }

        /// <summary>Ready steps that wait for it to be released.</summary>
        public List<int> Parked { get; } = [];
    }
}
