using Pando.Model.Actions;

namespace Pando.Engine.Running;

/// <summary>
/// Decides which step starts next. A step is a task, and is known by its index. It starts once the steps that it waits
/// for have ended, one of a fixed number of slots is free, and no running step holds a resource that it claims. This is
/// a state machine with no threads, clock or processes of its own, and it is not thread-safe.
/// </summary>
internal sealed class Schedule
{
    private readonly IReadOnlyList<Step> _steps;
    private readonly int _slots;

    // For each step: its state, how many steps it still waits for, and the steps that wait for it.
    private readonly StepState[] _states;
    private readonly int[] _awaitedCounts;
    private readonly List<Waiter>?[] _waiters;

    private readonly PriorityQueue<int, int> _readyQueue = new();
    private readonly Dictionary<string, HeldResource> _heldResources = [];
    private int _usedSlots;
    private int _unfinishedCount;

    /// <param name="steps">The steps. They must not wait for each other in a cycle.</param>
    /// <param name="slots">How many may run at once.</param>
    public Schedule(IReadOnlyList<Step> steps, int slots)
    {
        _steps = steps;
        _slots = slots;
        _unfinishedCount = steps.Count;
        _states = new StepState[steps.Count];
        _awaitedCounts = new int[steps.Count];
        _waiters = new List<Waiter>?[steps.Count];

        for (var step = 0; step < steps.Count; step++)
        {
            foreach (var needed in steps[step].Needs)
                AddWaiter(needed, new Waiter(step, NeedsPass: true));
            foreach (var earlier in steps[step].After)
                AddWaiter(earlier, new Waiter(step, NeedsPass: false));

            _awaitedCounts[step] = steps[step].Needs.Count + steps[step].After.Count;
            if (_awaitedCounts[step] == 0)
                MakeReady(step);
        }
    }

    private enum StepState
    {
        /// <summary>A step that it waits for has not ended.</summary>
        Waiting,

        /// <summary>It starts once there is a free slot, and the resources that it claims are available.</summary>
        Ready,

        Running,

        Passed,

        Failed,

        /// <summary>It will never start: a step that it needs did not pass, or the run was stopped.</summary>
        Skipped,
    }

    public bool IsDone => _unfinishedCount == 0;

    /// <summary>Whether a step is ready and has a slot. Its claims may still keep it from starting.</summary>
    public bool HasStartCandidate =>
        _readyQueue.TryPeek(out var step, out _) && (_usedSlots < _slots || !_steps[step].TakesSlot);

    /// <summary>Marks the next step as running, and returns it. Null if none can start until another ends.</summary>
    public int? Start()
    {
        while (HasStartCandidate)
        {
            var step = _readyQueue.Dequeue();
            var blockedClaim = _steps[step].Claims.FirstOrDefault(IsBlocked);
            if (blockedClaim is not null)
            {
                _heldResources[blockedClaim.Resource].BlockedSteps.Add(step);
                continue;
            }

            foreach (var claim in _steps[step].Claims)
                Acquire(claim);
            if (_steps[step].TakesSlot)
                _usedSlots++;

            _states[step] = StepState.Running;
            return step;
        }

        return null;
    }

    /// <summary>Ends a running step. Returns the steps that are skipped because of it.</summary>
    public List<SkippedStep> Finish(int step, bool passed)
    {
        if (_steps[step].TakesSlot)
            _usedSlots--;
        foreach (var claim in _steps[step].Claims)
            Release(claim);

        End(step, passed ? StepState.Passed : StepState.Failed);

        // A skipped step has ended too, so its own waiters are updated in turn. The list grows meanwhile.
        var skipped = new List<SkippedStep>();
        UpdateWaiters(step, cause: step, skipped);
        for (var i = 0; i < skipped.Count; i++)
            UpdateWaiters(skipped[i].Step, cause: step, skipped);
        return skipped;
    }

    /// <summary>Skips and returns every step that has not started. The running ones must still be finished.</summary>
    public List<SkippedStep> Stop()
    {
        _readyQueue.Clear();

        var skipped = new List<SkippedStep>();
        for (var step = 0; step < _steps.Count; step++)
        {
            if (_states[step] is StepState.Waiting or StepState.Ready)
            {
                End(step, StepState.Skipped);
                skipped.Add(new SkippedStep(step, Cause: null));
            }
        }

        return skipped;
    }

    private void AddWaiter(int awaitedStep, Waiter waiter)
    {
        _waiters[awaitedStep] ??= [];
        _waiters[awaitedStep]!.Add(waiter);
    }

    /// <summary>
    /// Skips or readies the steps that wait for a step which has ended. <paramref name="cause"/> is the step that ran
    /// and began the chain of skips, while <paramref name="endedStep"/> may itself have been skipped.
    /// </summary>
    private void UpdateWaiters(int endedStep, int cause, List<SkippedStep> skipped)
    {
        if (_waiters[endedStep] is not { } waiters)
            return;

        foreach (var (step, needsPass) in waiters)
        {
            if (_states[step] != StepState.Waiting)
                continue;

            if (needsPass && _states[endedStep] != StepState.Passed)
            {
                End(step, StepState.Skipped);
                skipped.Add(new SkippedStep(step, cause));
                continue;
            }

            _awaitedCounts[step]--;
            if (_awaitedCounts[step] == 0)
                MakeReady(step);
        }
    }

    /// <summary>Whether a running step holds the resource in a way that this claim cannot share.</summary>
    private bool IsBlocked(ResourceClaim claim) =>
        _heldResources.TryGetValue(claim.Resource, out var resource)
        && (claim.SharingGroup is null || claim.SharingGroup != resource.SharedAs);

    private void Acquire(ResourceClaim claim)
    {
        _heldResources.TryAdd(claim.Resource, new HeldResource(claim.SharingGroup));
        _heldResources[claim.Resource].HolderCount++;
    }

    private void Release(ResourceClaim claim)
    {
        var resource = _heldResources[claim.Resource];
        resource.HolderCount--;
        if (resource.HolderCount > 0)
            return;

        _heldResources.Remove(claim.Resource);
        foreach (var step in resource.BlockedSteps)
        {
            // It has been skipped if the run was stopped meanwhile.
            if (_states[step] == StepState.Ready)
                MakeReady(step);
        }
    }

    private void MakeReady(int step)
    {
        // A step that needs no slot goes to the front, so that it never waits behind one that does.
        var rank = _steps[step].Rank;
        var priority = _steps[step].TakesSlot ? rank : rank - int.MaxValue;

        _states[step] = StepState.Ready;
        _readyQueue.Enqueue(step, priority);
    }

    private void End(int step, StepState state)
    {
        _states[step] = state;
        _unfinishedCount--;
    }

    /// <summary>A step that waits for another, and whether that other one must pass or only end.</summary>
    private readonly record struct Waiter(int Step, bool NeedsPass);

    /// <summary>A resource that running steps hold, and how they share it.</summary>
    private sealed record HeldResource(string? SharedAs)
    {
        public int HolderCount { get; set; }

        /// <summary>The ready steps that are out of the queue until it is released.</summary>
        public List<int> BlockedSteps { get; } = [];
    }
}
