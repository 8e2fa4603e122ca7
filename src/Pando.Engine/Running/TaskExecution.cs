using System.Diagnostics;
using Pando.Engine.Caching;
using Pando.Engine.Caching.Keys;
using Pando.Engine.Planning;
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
        SetStatus(result.ExitCode);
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
            return ActionResult.Success;
        }

        run.Cache = taskCache.WhyUncached is null ? CacheStatus.Miss : CacheStatus.Off;
        listener.OnTaskStarted(run);
        taskCache.PrepareRun();

        var finished = RunAction(taskCache.Key);
        run.Result = finished.Result;
        taskCache.FinishRun(finished);
        if (!finished.Result.Passed && !cancellation.IsCancellationRequested)
            taskCache.Withdraw();
        return finished.Result;
    }

    private FinishedRun RunAction(TaskKey? key)
    {
        using var stopSource = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (_settings?.Timeout is { TotalDays: < MaxTimeoutDays } timeout)
            stopSource.CancelAfter(timeout);

        var context = new ActionContext(WriteOutput, executor, stopSource.Token)
        {
            Streams = _task.Streams,
            LateOutput = new LateOutputPolicy(Limits.LateOutputTimeout, OnOutputCutShort),
            Inputs = key?.Files.Select(file => file.Path),
            Outputs = _task.Source.Outputs,
        };

        var startTimestamp = Stopwatch.GetTimestamp();
        var result = CatchFailures(context, _ => Perform(key, context));
        var wasStopped = stopSource.IsCancellationRequested;
        var hasTimedOut = wasStopped && !cancellation.IsCancellationRequested;
        if (hasTimedOut)
        {
            result = result with { ExitCode = TimeoutExitCode };
            run.Reason = $"timed out after {_settings!.Node["timeout"]!.Text}";
        }

        return new FinishedRun(result, wasStopped, run.Output, Stopwatch.GetElapsedTime(startTimestamp));
    }

    /// <summary>Does the task's work, alone or in a batch: one process that does the work of several tasks.</summary>
    private ActionResult Perform(TaskKey? key, ActionContext context)
    {
        if (batches.GetOutput(_task, key, context.Cancellation) is { } batchOutput)
            return context.WriteCaptured(batchOutput);
        if (_action is null)
            return ActionResult.Success;
        return context.Execute(_action.CreateWork(_task.Call));
    }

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
