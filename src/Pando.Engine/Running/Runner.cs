using System.Runtime.ExceptionServices;
using Pando.Engine.Caching;
using Pando.Engine.Planning;
using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Engine.Running;

/// <param name="Parallelism">How many tasks run at once.</param>
/// <param name="Alphabetical">Whether ready tasks start by name, and not by the longest remaining path.</param>
/// <param name="EarlyStop">Whether the first failure stops the whole run.</param>
internal sealed record RunOptions(int Parallelism, bool Alphabetical, bool EarlyStop);

/// <summary>Runs a plan: it takes steps from the schedule, on as many threads as there are tasks running at once.</summary>
internal sealed class Runner(
    IReadOnlyList<PlannedTask> plan,
    RunCache cache,
    RunOptions options,
    IExecutor executor,
    IRunListener listener
) : IDisposable
{
    private readonly object _turn = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly TaskRun[] _runs =
    [
        .. plan.Select(task => new TaskRun(task) { Cache = cache.IsCached(task) ? CacheStatus.Miss : CacheStatus.Off }),
    ];
    private readonly List<TaskRun> _started = [];
    private readonly List<Thread> _threads = [];
    private readonly Schedule _schedule = new(
        StartOrder.Steps(plan, options.Alphabetical, cache.Records),
        options.Parallelism
    );
    private RemotePrefetcher? _lookAhead;
    private ExceptionDispatchInfo? _crash;
    private string? _whyStopped;
    private int _idle;

    private BatchRunner Batches => LazyInitializer.EnsureInitialized(ref field, () => new(_runs, cache, executor));

    /// <summary>What a run would do, without running anything.</summary>
    public static RunResult Predict(IReadOnlyList<PlannedTask> plan, RunCache cache, RunOptions options)
    {
        var runs = plan.Select(task =>
            {
                if (RunConditions.Absent(task, cache.Workspace) is { } unmet)
                {
                    cache.PassOn(task);
                    return new TaskRun(task) { Status = RunStatus.Skip, Reason = unmet.Reason };
                }

                return new TaskRun(task) { Cache = CacheExplanation.Predict(cache, task).Cache, Reason = "dry run" };
            })
            .ToList();

        // A dependency with no declared outputs may yet generate what a pattern is meant to match.
        var settled = plan.Where(task => task.Dependencies.TrueForAll(earlier => !earlier.Source.Outputs.IsEmpty));
        new UnmatchedInputs(cache.Workspace).Warn(settled);
        return new([
            .. StartOrder
                .OneByOne(StartOrder.Steps(plan, options.Alphabetical, cache.Records))
                .Select(step => runs[step])
                .Where(run => run.IsReported),
        ]);
    }

    public RunResult Run(CancellationToken interruption)
    {
        CreateSharedFolders();

        var wasCutShort = false;
        using (interruption.Register(() => wasCutShort = Stop("the run was interrupted")))
        {
            cache.TakeCheckout(interruption);
            _lookAhead = cache is { Remote: not null, Options.Reads: true } ? new(_runs, cache) : null;
            Work();
            for (var i = 0; i < _threads.Count; i++)
                _threads[i].Join();
        }

        if (_stop.IsCancellationRequested)
            Supervisor.EndLingering();
        _lookAhead?.Stop();
        _crash?.Throw();
        if (!wasCutShort)
        {
            var started = _runs.Where(run => run.StartedAt is not null).Select(run => run.Task);
            new UnmatchedInputs(cache.Workspace).Warn(started);
        }

        var neverStarted = _runs
            .Where(run => run.StartedAt is null)
            .OrderBy(run => run.Task.Label.Text, StringComparer.Ordinal);
        return new(
            [.. _started.Where(run => run.StartedAt is not null).Concat(neverStarted).Where(run => run.IsReported)],
            wasCutShort
        );
    }

    public void Dispose() => _stop.Dispose();

    /// <summary>Makes each folder of <c>sharedPaths</c> that does not exist yet, with a file that has git ignore it.</summary>
    private void CreateSharedFolders()
    {
        var root = cache.Workspace.Checkout.Root;
        foreach (var folder in cache.Workspace.Settings.SharedPaths.Folders.Where(folder => !root.IsFolder(folder)))
        {
            Disk.Try(() =>
                root.FileSystem.WriteAtomically(root.Absolute(folder.Child(".gitignore")), file => file.Write("*\n"u8))
            );
        }
    }

    private void Work()
    {
        while (Next() is { } run)
        {
            if (Threads.Attempt(() => Complete(run)) is not { } crash)
                continue;
            lock (_turn)
            {
                _crash ??= crash;
                Monitor.PulseAll(_turn);
            }

            _stop.Cancel();
        }
    }

    private TaskRun? Next()
    {
        lock (_turn)
        {
            for (; !_schedule.IsDone && _crash is null; _idle--)
            {
                if (_schedule.Start() is { } step)
                {
                    if (_schedule.MayStart && _idle > 0)
                        Monitor.Pulse(_turn);
                    else if (_schedule.MayStart)
                        _threads.Add(Threads.Start(Work));
                    _runs[step].StartedAt = DateTime.UtcNow;
                    _started.Add(_runs[step]);
                    return _runs[step];
                }

                _idle++;
                Monitor.Wait(_turn);
            }

            Monitor.PulseAll(_turn);
            return null;
        }
    }

    private void Complete(TaskRun run)
    {
        if (
            (
                run.SkipReason = RunConditions.Status(run.Task, task => _runs[task.Index])
                    ?? RunConditions.Absent(run.Task, cache.Workspace)
            ) is
            { } unmet
        )
        {
            (run.Status, run.Reason, run.StartedAt) = (RunStatus.Skip, unmet.Reason, null);
            cache.PassOn(run.Task);
        }
        else
        {
            new TaskExecution(run, cache, Batches, executor, listener, _stop.Token).Run();
        }

        if (run.Status == RunStatus.Cancelled)
            run.Reason = _whyStopped;
        listener.Finished(run);
        cache.Leave(run.Task);

        List<SkippedStep> skipped;
        var stops = options.EarlyStop && run.Status == RunStatus.Error;
        lock (_turn)
        {
            skipped = _schedule.Finish(run.Task.Index, passed: run.LetsDependentsRun);
            if (stops)
            {
                _whyStopped ??= $"{run.Task} failed, and --early-stop is set";
                skipped.AddRange(_schedule.Stop());
            }

            // A dependent that waits for any ending may start at once, and must find these marked.
            Mark(skipped);
        }

        if (stops)
            _stop.Cancel();
        _lookAhead?.After(run.Task);
        Report(skipped);
    }

    /// <summary>Returns whether anything was left to stop.</summary>
    private bool Stop(string reason)
    {
        List<SkippedStep> skipped;
        lock (_turn)
        {
            if (_schedule.IsDone)
                return false;
            _whyStopped ??= reason;
            Mark(skipped = _schedule.Stop());
            Monitor.PulseAll(_turn);
        }

        _stop.Cancel();
        Report(skipped);
        return true;
    }

    private void Mark(List<SkippedStep> skipped)
    {
        foreach (var (step, cause) in skipped)
        {
            (_runs[step].Status, _runs[step].Reason) = (
                RunStatus.Skip,
                cause is { } by
                    ? $"{plan[by]} {(_runs[by].Status == RunStatus.Skip ? "did not run" : "failed")}"
                    : _whyStopped
            );
        }
    }

    private void Report(List<SkippedStep> skipped)
    {
        foreach (var run in skipped.Select(skip => _runs[skip.Step]))
        {
            listener.Finished(run);
            cache.Leave(run.Task);
        }
    }
}
