using System.Runtime.ExceptionServices;
using Pando.Engine.Caching;
using Pando.Engine.Planning;
using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Engine.Running;

/// <summary>
/// Runs a plan. Worker threads take tasks from the <see cref="Schedule"/>. The calling thread is the first worker, and
/// another is started only when a task could start and no worker is idle. The schedule calls a task a step, and knows
/// it by its index in the plan. <see cref="Predict"/> is the dry run, which uses no workers.
/// </summary>
internal sealed class Runner(
    IReadOnlyList<PlannedTask> plan,
    RunCache cache,
    RunOptions options,
    IExecutor executor,
    IRunListener listener
) : IDisposable
{
    private readonly CancellationTokenSource _stopSource = new();
    private readonly TaskRun[] _runs = [.. plan.Select(task => CreateRun(task, cache))];
    private RemotePrefetcher? _prefetcher;

    /// <summary>Guards the fields below it. Idle workers wait on it.</summary>
    private readonly object _monitor = new();
    private readonly Schedule _schedule = new(
        StartOrder.CreateSteps(plan, options.IsAlphabetical, cache.Records),
        options.Parallelism
    );
    private readonly List<TaskRun> _runsInStartOrder = [];
    private readonly List<Thread> _extraWorkers = [];
    private int _idleWorkerCount;
    private ExceptionDispatchInfo? _crash;
    private string? _whyStopped;

    private BatchRunner Batches =>
        LazyInitializer.EnsureInitialized(ref field, () => new BatchRunner(_runs, cache, executor));

    /// <summary>Returns what a run would do, without running any task.</summary>
    public static RunResult Predict(IReadOnlyList<PlannedTask> plan, RunCache cache, RunOptions options)
    {
        var runs = new List<TaskRun>(plan.Count);
        foreach (var task in plan)
            runs.Add(PredictTask(task, cache));

        // Warn of input patterns that match no file. A task is left out if one of its dependencies declares no outputs,
        // since that one may yet generate the files.
        var tasksWithKnownInputs = plan.Where(task =>
            task.Dependencies.TrueForAll(dependency => !dependency.Source.Outputs.IsEmpty)
        );
        new UnmatchedInputs(cache.Workspace).Warn(tasksWithKnownInputs);

        var steps = StartOrder.CreateSteps(plan, options.IsAlphabetical, cache.Records);
        var runsInOrder = StartOrder.GetSerialOrder(steps).Select(step => runs[step]);
        return new RunResult([.. runsInOrder.Where(run => run.IsReported)]);
    }

    /// <summary>Runs the tasks, and returns when all have ended or been skipped.</summary>
    public RunResult Run(CancellationToken interruption)
    {
        CreateSharedFolders();

        var wasInterrupted = false;
        using (interruption.Register(() => wasInterrupted = Stop("the run was interrupted")))
        {
            cache.LockCheckout(interruption);
            if (cache.Remote is not null && cache.Options.CanRead)
                _prefetcher = new RemotePrefetcher(_runs, cache);

            RunWorker();
            for (var i = 0; i < _extraWorkers.Count; i++)
                _extraWorkers[i].Join();
        }

        // A run that was stopped also ends the processes that its finished tasks left in the background.
        if (_stopSource.IsCancellationRequested)
            ChildProcess.EndLingering();
        _prefetcher?.Stop();
        _crash?.Throw();

        if (!wasInterrupted)
        {
            var startedTasks = _runs.Where(run => run.HasStarted).Select(run => run.Task);
            new UnmatchedInputs(cache.Workspace).Warn(startedTasks);
        }

        return new RunResult(GetReportedRuns(), wasInterrupted);
    }

    public void Dispose() => _stopSource.Dispose();

    private static TaskRun CreateRun(PlannedTask task, RunCache cache) =>
        new(task) { Cache = cache.IsCached(task) ? CacheStatus.Miss : CacheStatus.Off };

    private static TaskRun PredictTask(PlannedTask task, RunCache cache)
    {
        if (RunConditions.CheckOwnConditions(task, cache.Workspace) is { } skipReason)
        {
            cache.SetSkippedResult(task);
            return new TaskRun(task) { Status = RunStatus.Skip, Reason = skipReason.Reason };
        }

        return new TaskRun(task) { Cache = CacheExplanation.Predict(cache, task).Status, Reason = "dry run" };
    }

    /// <summary>Creates each missing folder of <c>sharedPaths</c>, with a file that makes git ignore it.</summary>
    private void CreateSharedFolders()
    {
        var root = cache.Workspace.Checkout.Root;
        foreach (var folder in cache.Workspace.Settings.SharedPaths.Folders)
        {
            if (root.IsFolder(folder))
                continue;

            var ignoreFile = folder.Child(".gitignore");
            Disk.Try(() => root.FileSystem.WriteAtomically(root.ToAbsolute(ignoreFile), file => file.Write("*\n"u8)));
        }
    }

    /// <summary>The tasks that started, in that order, and then the others by label.</summary>
    private IReadOnlyList<TaskRun> GetReportedRuns()
    {
        var startedRuns = _runsInStartOrder.Where(run => run.HasStarted);
        var otherRuns = _runs.Where(run => !run.HasStarted).OrderBy(run => run.Task.Label.Text, StringComparer.Ordinal);
        return [.. startedRuns.Concat(otherRuns).Where(run => run.IsReported)];
    }

    private void RunWorker()
    {
        while (WaitForNextTask() is { } run)
        {
            var crash = Threads.CaptureException(() => RunTask(run));
            if (crash is not null)
                Abort(crash);
        }
    }

    /// <summary>Ends all workers after an unexpected exception. <see cref="Run"/> then throws it again.</summary>
    private void Abort(ExceptionDispatchInfo crash)
    {
        lock (_monitor)
        {
            _crash ??= crash;
            Monitor.PulseAll(_monitor);
        }

        _stopSource.Cancel();
    }

    /// <summary>Returns null when the run is over.</summary>
    private TaskRun? WaitForNextTask()
    {
        lock (_monitor)
        {
            while (!_schedule.IsDone && _crash is null)
            {
                if (_schedule.Start() is { } step)
                {
                    if (_schedule.HasStartCandidate)
                        WakeOrStartWorker();

                    var run = _runs[step];
                    run.StartedAt = DateTime.UtcNow;
                    _runsInStartOrder.Add(run);
                    return run;
                }

                _idleWorkerCount++;
                Monitor.Wait(_monitor);
                _idleWorkerCount--;
            }

            // The idle workers must wake up to end too.
            Monitor.PulseAll(_monitor);
            return null;
        }
    }

    private void WakeOrStartWorker()
    {
        if (_idleWorkerCount > 0)
            Monitor.Pulse(_monitor);
        else
            _extraWorkers.Add(Threads.Start(RunWorker));
    }

    private void RunTask(TaskRun run)
    {
        run.SkipReason = RunConditions.FindSkipReason(run.Task, _runs, cache.Workspace);
        if (run.SkipReason is null)
        {
            new TaskExecution(run, cache, Batches, executor, listener, _stopSource.Token).Run();
        }
        else
        {
            run.Status = RunStatus.Skip;
            run.Reason = run.SkipReason.Reason;

            // WaitForNextTask marked it as started, but a skipped task must not be reported so.
            run.StartedAt = null;
            cache.SetSkippedResult(run.Task);
        }

        if (run.Status == RunStatus.Cancelled)
            run.Reason = _whyStopped;

        ReportEnded(run);
        AdvanceSchedule(run);
    }

    /// <summary>Tells the schedule that a task has ended, and skips whatever can no longer run.</summary>
    private void AdvanceSchedule(TaskRun run)
    {
        var shouldStop = options.StopsAtFirstFailure && run.Status == RunStatus.Error;
        List<SkippedStep> skipped;
        lock (_monitor)
        {
            skipped = _schedule.Finish(run.Task.Index, passed: run.LetsDependentsRun);
            if (shouldStop)
            {
                _whyStopped ??= $"{run.Task} failed, and --early-stop is set";
                skipped.AddRange(_schedule.Stop());
            }

            // This must happen inside the lock. Once it is free, a task that waits for the skipped ones to end may
            // start, and read their status.
            MarkSkipped(skipped);
        }

        if (shouldStop)
            _stopSource.Cancel();
        _prefetcher?.OnTaskEnded(run.Task);
        ReportSkipped(skipped);
    }

    /// <summary>Cancels the running tasks, and skips the rest. Returns false if the run was over already.</summary>
    private bool Stop(string reason)
    {
        List<SkippedStep> skipped;
        lock (_monitor)
        {
            if (_schedule.IsDone)
                return false;

            _whyStopped ??= reason;
            skipped = _schedule.Stop();
            MarkSkipped(skipped);
            Monitor.PulseAll(_monitor);
        }

        _stopSource.Cancel();
        ReportSkipped(skipped);
        return true;
    }

    private void MarkSkipped(List<SkippedStep> skipped)
    {
        foreach (var (step, cause) in skipped)
        {
            var reason = cause is null ? _whyStopped : DescribeCause(_runs[cause.Value]);
            _runs[step].Status = RunStatus.Skip;
            _runs[step].Reason = reason;
        }
    }

    private static string DescribeCause(TaskRun cause) =>
        cause.Status == RunStatus.Skip ? $"{cause.Task} did not run" : $"{cause.Task} failed";

    private void ReportSkipped(List<SkippedStep> skipped)
    {
        foreach (var (step, _) in skipped)
            ReportEnded(_runs[step]);
    }

    private void ReportEnded(TaskRun run)
    {
        listener.OnTaskFinished(run);
        cache.OnTaskEnded(run.Task);
    }
}
