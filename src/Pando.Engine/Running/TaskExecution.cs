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

/// <summary>Takes one task from its start to its status: from the cache if it can, by running it if not.</summary>
internal sealed class TaskExecution(
    TaskRun run,
    RunCache cache,
    BatchRunner batches,
    IExecutor executor,
    IRunListener listener,
    CancellationToken cancellation
)
{
    /// <summary>The exit code that <c>timeout</c> has made usual.</summary>
    private const int TimedOut = 124;

    private readonly PlannedTask _task = run.Task;
    private readonly TaskAction? _action = run.Task.Definition.Action;
    private readonly TaskSettings? _settings = run.Task.Definition.Settings;
    private readonly Checkout _checkout = cache.Workspace.Checkout;

    public void Run()
    {
        using var measured = _checkout.Timeline.Measure(_task.Label.Text, "task");
        using var locks = _settings is { Locks.Length: > 0 } ? new NamedLocks(_task, _checkout, cancellation) : null;
        if (locks is not null)
            run.StartedAt = DateTime.UtcNow;

        var started = Stopwatch.GetTimestamp();
        var context = new ActionContext(run.Output.Append, executor, cancellation);
        var result = Guard(context, PrepareAndRun);
        SetStatus(result.ExitCode);
        run.Duration = Stopwatch.GetElapsedTime(started);

        if (run.Output.HasOverflowed)
        {
            _checkout.Notices.Warn(
                $"some of the output of {_task} was lost, because {Path.GetTempPath()} cannot hold it."
            );
        }
    }

    /// <summary>A file or a program that is not as expected fails this task, and not the run.</summary>
    private static ActionResult Guard(ActionContext context, Func<ActionContext, ActionResult> work)
    {
        try
        {
            return work(context);
        }
        catch (Exception error) when (Disk.IsFailure(error) || error is StartException)
        {
            context.WriteLine(error.Message);
            return ActionResult.Failure;
        }
    }

    private ActionResult PrepareAndRun(ActionContext context)
    {
        if (_action?.Prepare(_task.Call, context) == false)
            return ActionResult.Failure;
        if (cancellation.IsCancellationRequested)
            return ActionResult.Success;

        var taskCache = TaskCache.Open(cache, _task, onlyLooks: false, cancellation);
        if (taskCache.TryReuse(context) is { } hit)
        {
            run.Cache = hit.Source;
            run.Saved = hit.Saved;
            return ActionResult.Success;
        }

        run.Cache = taskCache.WhyUncached is null ? CacheStatus.Miss : CacheStatus.Off;
        listener.Started(run);
        taskCache.BeforeRun();

        var finished = RunAction(taskCache.Key);
        run.Result = finished.Result;
        taskCache.AfterRun(finished);
        if (!finished.Result.Passed && !cancellation.IsCancellationRequested)
            taskCache.Withdraw();
        return finished.Result;
    }

    private FinishedRun RunAction(TaskKey? key)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (_settings?.Timeout is { TotalDays: < 40 } timeout)
            limit.CancelAfter(timeout);

        var context = new ActionContext(Write, executor, limit.Token)
        {
            Streams = _task.Wiring,
            LateOutput = new(Limits.LateOutput, GiveUpOutput),
            Inputs = key?.Files.Select(file => file.Path),
            Outputs = _task.Source.Outputs,
        };

        var started = Stopwatch.GetTimestamp();
        var result = Guard(context, _ => Perform(key, context));
        var wasStopped = limit.IsCancellationRequested;
        if (wasStopped && !cancellation.IsCancellationRequested)
        {
            result = result with { ExitCode = TimedOut };
            run.Reason = $"timed out after {_settings!.Node["timeout"]!.Text}";
        }

        return new(result, wasStopped, run.Output, Stopwatch.GetElapsedTime(started));
    }

    private ActionResult Perform(TaskKey? key, ActionContext context)
    {
        if (batches.ResultOf(_task, key, context.Cancellation) is { } fromBatch)
            return context.Show(fromBatch);
        if (_action is null)
            return ActionResult.Success;
        return context.Perform(_action.CreateWork(_task.Call));
    }

    private void SetStatus(int exitCode)
    {
        run.ExitCode = exitCode;
        if (cancellation.IsCancellationRequested && !run.IsHit)
        {
            run.Status = RunStatus.Cancelled;
            return;
        }

        // A check's log may say more than its exit code.
        var verdict = run.Reason is null ? _task.Classifier.Classify(exitCode, run.Output) : null;
        if (verdict is not null)
        {
            run.ExitCode = exitCode == 0 ? 1 : exitCode;
            run.Reason = verdict.Reason;
            run.OnlyWarned = !verdict.IsSkip;
        }

        if (verdict is { IsSkip: true })
            run.Status = RunStatus.Skip;
        else if (run.ExitCode == 0)
            run.Status = RunStatus.Ok;
        else
            run.Status = _task.MayFail ? RunStatus.Warn : RunStatus.Error;
    }

    private void GiveUpOutput()
    {
        run.Output.IsCutShort = true;
        _checkout.Notices.Warn(
            $"{_task} left a process running that still holds its output, so its log may not be whole, and it is "
                + $"not cached. pando waits at most {Limits.LateOutput.TotalSeconds} s for such a process. "
                + "Have the command wait for it, or send that process's output elsewhere, as with '>file 2>&1'."
        );
    }

    private void Write(ReadOnlySpan<byte> bytes)
    {
        run.Output.Append(bytes);
        listener.Wrote(run);
    }
}
