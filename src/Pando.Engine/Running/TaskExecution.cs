using System.Diagnostics;
using Pando.Engine.Caching;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Engine.Running;

/// <summary>Takes one task from its start to its status: from the cache if it can, by running it if not.</summary>
internal sealed class TaskExecution(TaskRun run, RunCache cache, BatchRunner batches, IRunListener listener, CancellationToken cancellation)
{
    /// <summary>The exit code that <c>timeout</c> has made usual.</summary>
    private const int TimedOut = 124;
    private readonly TaskAction? _action = run.Task.Definition.Action;
    private readonly TaskSettings? _settings = run.Task.Definition.Settings;

    public void Run()
    {
        using var measured = cache.Workspace.Checkout.Timeline.Measure(run.Task.Label.Text, "task");
        using var locks = _settings is { Locks.Length: > 0 } ? new NamedLocks(run.Task, cache.Workspace.Checkout, cancellation) : null;
        run.StartedAt = locks is null ? run.StartedAt : DateTime.UtcNow;
        var started = Stopwatch.GetTimestamp();
        var quietly = new ActionContext(run.Output.Append, cancellation);
        var exitCode = Guarded(quietly, () => _action?.Prepare(run.Task.Call, quietly) ?? 0);
        if (exitCode == 0 && !cancellation.IsCancellationRequested)
            exitCode = _settings?.RerunWhen is { } rules && cache.IsCached(run.Task) ? Guarded(quietly, () => SkipOrRun(new(cache, run.Task, rules), quietly)) : RestoreOrRun();

        var wasCancelled = cancellation.IsCancellationRequested && !run.IsHit;
        var verdict = wasCancelled || run.Reason is not null ? null : run.Task.Classifier.Classify(exitCode, run.Output);
        if (verdict is not null)
            (exitCode, run.Reason, run.OnlyWarned) = (exitCode == 0 ? 1 : exitCode, verdict.Reason, !verdict.IsSkip);
        (run.ExitCode, run.Duration) = (exitCode, Stopwatch.GetElapsedTime(started));
        run.Status = wasCancelled ? RunStatus.Cancelled : verdict is { IsSkip: true } ? RunStatus.Skip : exitCode == 0 ? RunStatus.Ok : run.Task.MayFail ? RunStatus.Warn : RunStatus.Error;
        if (run.Output.HasOverflowed)
            cache.Workspace.Checkout.Notices.Warn($"some of the output of {run.Task} was lost, because {Path.GetTempPath()} cannot hold it.");
    }

    /// <summary>A file or a program that is not as expected fails this task, and not the run.</summary>
    private static int Guarded(ActionContext output, Func<int> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (Disk.IsFailure(error) || error is StartException)
        {
            output.WriteLine(error.Message);
            return 1;
        }
    }

    private int RestoreOrRun()
    {
        var visit = new StoredResultCache(cache, run.Task, onlyLooks: false, cancellation);
        if (visit.Restore(run.Output.Append) is { } entry)
        {
            (run.Cache, run.Saved) = (visit.Source, entry.Duration);
            return 0;
        }

        run.Cache = visit.WhyUncached is null ? CacheStatus.Miss : CacheStatus.Off;
        var exitCode = Act(visit.Key, visit.BeforeRun, (passed, duration) => AfterRun(visit, passed, duration));
        if (exitCode != 0 && !cancellation.IsCancellationRequested)
            visit.Withdraw();
        return exitCode;
    }

    private void AfterRun(StoredResultCache visit, bool passed, TimeSpan duration)
    {
        var doubt = cache.Keys.CheckNamed(run.Task, visit.Key);
        if (passed && doubt is not null)
            cache.Workspace.Checkout.Notices.Warn($"{run.Task} was not cached, because {doubt}");
        visit.AfterRun(passed && doubt is null, run.Output, duration);
    }

    private int SkipOrRun(UpToDateCheck skipping, ActionContext output)
    {
        if (skipping.Decide(output) is not null)
            return Act(null, skipping.BeforeRun, skipping.AfterRun);
        (run.Cache, run.Saved) = (CacheStatus.Local, skipping.Duration);
        return 0;
    }

    private int Act(TaskKey? key, Action before, Action<bool, TimeSpan> after)
    {
        listener.Started(run);
        before();
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (_settings?.Timeout is { TotalDays: < 40 } timeout)
            limit.CancelAfter(timeout);
        var output = new ActionContext(Write, limit.Token)
        {
            Wiring = run.Task.Wiring,
            Late = new(Limits.LateOutput, GiveUpOutput),
        };
        var started = Stopwatch.GetTimestamp();
        var exitCode = Guarded(output, () => batches.ResultOf(run.Task, key, limit.Token) is { } result ? output.Show(result) : _action?.Run(run.Task.Call, output) ?? 0);
        if (limit.IsCancellationRequested && !cancellation.IsCancellationRequested)
            (exitCode, run.Reason) = (TimedOut, $"timed out after {_settings!.Node["timeout"]!.Text}");

        // A program may well answer a signal with exit code 0, and half its work done.
        after(exitCode == 0 && !limit.IsCancellationRequested, Stopwatch.GetElapsedTime(started));
        return exitCode;
    }

    private void GiveUpOutput()
    {
        run.Output.IsCutShort = true;
        cache.Workspace.Checkout.Notices.Warn(
            $"{run.Task} left a process running that still holds its output, so its log may not be whole, and it is "
            + $"not cached. pando waits at most {Limits.LateOutput.TotalSeconds} s for such a process. "
            + "Have the command wait for it, or send that process's output elsewhere, as with '>file 2>&1'.");
    }

    private void Write(ReadOnlySpan<byte> bytes)
    {
        run.Output.Append(bytes);
        listener.Wrote(run);
    }
}
