using System.Diagnostics;
using System.Text;
using Pando.Engine.Caching;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Engine.Running;

/// <summary>Carries out one task, from the cache if possible and by running it if not, and sets its status.</summary>
internal sealed class TaskExecution(
    TaskRun run,
    RunCache cache,
    BatchRunner batches,
    IExecutor executor,
    IRunListener listener,
    CancellationToken cancellation
)
{
    /// <summary>The exit code that the <c>timeout</c> utility uses.</summary>
    private const int TimeoutExitCode = 124;

    /// <summary>A timer cannot run for much longer than this, so a longer timeout counts as none.</summary>
    private const int MaxTimeoutDays = 40;

    private readonly PlannedTask _task = run.Task;
    private readonly TaskAction? _action = run.Task.Definition.Action;
    private readonly TaskSettings? _settings = run.Task.Definition.Settings;
    private readonly Checkout _checkout = cache.Workspace.Checkout;

    /// <summary>Why the task went without an entry for want of observation, or null.</summary>
    private string? _whyNotStored;

    public void Run()
    {
        using var measurement = _checkout.Timeline.Measure(_task.Label.Text, "task");
        var hasLocks = _settings is { Locks.Length: > 0 };
        using var locks = hasLocks ? NamedLocks.Acquire(_task, _checkout, cancellation) : null;

        // The time spent waiting for locks is not part of the task.
        if (hasLocks)
            run.StartedAt = DateTime.UtcNow;

        var startTimestamp = Stopwatch.GetTimestamp();

        // This context serves to prepare the action and to replay a hit. RunAction makes another, with the timeout.
        var context = new ActionContext(run.Output.Append, executor, cancellation);
        var result = CatchFailures(context, PrepareAndRun);
        cache.Observation.Generated.OnTaskEnded(_task);
        SetStatus(result.ExitCode);
        if (run.Status == RunStatus.Ok)
            run.Reason = _whyNotStored;
        run.Duration = Stopwatch.GetElapsedTime(startTimestamp);

        if (run.Output.HasOverflowed)
        {
            _checkout.Notices.Warn(
                $"some of the output of {_task} was lost, because {Path.GetTempPath()} cannot hold it."
            );
        }
    }

    /// <summary>An I/O error, or a program that cannot be started, fails this task and not the whole run.</summary>
    private static ActionResult CatchFailures(ActionContext context, Func<ActionContext, ActionResult> work)
    {
        try
        {
            return work(context);
        }
        catch (Exception error) when (Disk.IsFailure(error) || error is ProcessStartException)
        {
            context.WriteLine(error.Message);
            return ActionResult.Failure;
        }
    }

    private ActionResult PrepareAndRun(ActionContext context)
    {
        var isPrepared = _action is null || _action.Prepare(_task.Call, context);
        if (!isPrepared)
            return ActionResult.Failure;

        // SetStatus marks the task as cancelled, whatever this returns.
        if (cancellation.IsCancellationRequested)
            return ActionResult.Success;

        var taskCache = TaskCache.Open(cache, _task, isReadOnly: false, cancellation);
        if (taskCache.TryReuse(context) is { } hit)
        {
            run.Cache = hit.Source;
            run.TimeSaved = hit.TimeSaved;
            run.IsObserved = hit.IsObserved;
            return ActionResult.Success;
        }

        run.Cache = taskCache.WhyUncached is null ? CacheStatus.Miss : CacheStatus.Off;
        listener.OnTaskStarted(run);
        taskCache.PrepareRun();

        if (_task.Call.IsForced)
            cache.Workspace.ObservationNotes.Set(_task.Id, note: null);

        var finished = RunAction(taskCache, _task.Call);
        if (finished.Result.Interference is { } interference && !cancellation.IsCancellationRequested)
            finished = RunUnobserved(taskCache, interference);

        run.Result = finished.Result;
        run.IsObserved = finished.Observation is not null;
        taskCache.FinishRun(finished);
        _whyNotStored = taskCache.WhyNotStored ?? _task.WhyObservationIsMissed;
        if (!finished.Result.Passed && !cancellation.IsCancellationRequested)
            taskCache.Withdraw();
        return finished.Result;
    }

    /// <summary>Runs the task again, since observing it changed what it did.</summary>
    private FinishedRun RunUnobserved(TaskCache taskCache, string reason)
    {
        cache.Workspace.ObservationNotes.Set(_task.Id, new ObservationNotes.Note(reason, ForbidsObserving: true));
        WriteOutput(Encoding.UTF8.GetBytes($"pando runs the task again, unobserved: {reason}\n"));
        return RunAction(taskCache, _task.Call with { ForbidsObserving = true });
    }

    private FinishedRun RunAction(TaskCache taskCache, TaskCall call)
    {
        using var stopSource = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (_settings?.Timeout is { TotalDays: < MaxTimeoutDays } timeout)
            stopSource.CancelAfter(timeout);

        string? interference = null;
        void StopFor(string reason)
        {
            interference = reason;
            stopSource.Cancel();
        }

        var context = new ActionContext(WriteOutput, executor, stopSource.Token)
        {
            Streams = _task.Streams,
            LateOutput = new LateOutputPolicy(Limits.LateOutputTimeout, OnOutputCutShort),
            Inputs = taskCache.Key?.Files.Select(file => file.Path),
            Outputs = _task.Source.Outputs,
            Observation = call.ForbidsObserving ? null : taskCache.StartObservation(StopFor),
        };

        var startTimestamp = Stopwatch.GetTimestamp();
        BatchOutput? batched = null;
        var result = CatchFailures(context, _ =>
        {
            batched = batches.GetOutput(_task, taskCache.Key, context);
            return batched is null ? Perform(call, context) : context.WriteCaptured(batched.Output);
        });
        context.Observation?.Finish();

        var wasStopped = stopSource.IsCancellationRequested;
        if (interference is not null)
        {
            result = ActionResult.Failure with { Interference = interference };
        }
        else if (wasStopped && !cancellation.IsCancellationRequested)
        {
            result = result with { ExitCode = TimeoutExitCode, Interference = null };
            run.Reason = $"timed out after {_settings!.Node["timeout"]!.Text}";
        }

        return new FinishedRun(result, wasStopped, run.Output, Stopwatch.GetElapsedTime(startTimestamp))
        {
            Observation = batched is null || context.Observation is null ? context.Observation : batched.Observation,
            IsBatched = batched is not null,
        };
    }

    private ActionResult Perform(TaskCall call, ActionContext context) =>
        _action is null
            ? ActionResult.Success
            : context.Execute(_action.CreateWork(call with { IsObserved = context.Observation is not null }));

    private void SetStatus(int exitCode)
    {
        run.ExitCode = exitCode;
        if (cancellation.IsCancellationRequested && !run.IsHit)
        {
            run.Status = RunStatus.Cancelled;
            return;
        }

        // A check, such as a linter, is judged by its log too: the log may show warnings despite exit code 0, or that
        // the tool could not do the work. Only a timeout has set a reason by now, and then the log is not read.
        var verdict = run.Reason is null ? _task.Classifier.Classify(exitCode, run.Output) : null;
        if (verdict is not null)
        {
            // Any verdict means that the check did not pass.
            run.ExitCode = exitCode == 0 ? 1 : exitCode;
            run.Reason = verdict.Reason;
            run.HasOnlyWarnings = !verdict.IsSkip;
        }

        if (verdict is { IsSkip: true })
            run.Status = RunStatus.Skip;
        else if (run.ExitCode == 0)
            run.Status = RunStatus.Ok;
        else
            run.Status = _task.MayFail ? RunStatus.Warn : RunStatus.Error;
    }

    private void OnOutputCutShort()
    {
        run.Output.IsCutShort = true;
        _checkout.Notices.Warn(
            $"{_task} left a process running that still holds its output, so its log may not be whole, and it is "
                + $"not cached. pando waits at most {Limits.LateOutputTimeout.TotalSeconds} s for such a process. "
                + "Have the command wait for it, or send that process's output elsewhere, as with '>file 2>&1'."
        );
    }

    private void WriteOutput(ReadOnlySpan<byte> bytes)
    {
        run.Output.Append(bytes);
        listener.OnTaskOutput(run);
    }
}
