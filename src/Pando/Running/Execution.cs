using System.Diagnostics;
using Pando.Caching;
using Pando.Platform.Files;
using Pando.Platform.Processes;
using Pando.Tasks;

namespace Pando.Running;

/// <summary>Takes one task from its start to its status: from the cache if it can, by running it if not.</summary>
internal sealed class Execution(TaskRun run, RunCache cache, IRunListener listener, CancellationToken cancellation)
{
    private readonly TaskAction? _action = run.Task.Definition.Action;

    public void Run()
    {
        using var measured = cache.Workspace.Checkout.Timeline.Measure(run.Task.Id.Text, "task");
        var started = Stopwatch.GetTimestamp();
        var quietly = new TaskOutput(run.Output.Append, cancellation);
        var exitCode = Guarded(quietly, () => _action?.Prepare(run.Task.Call, quietly) ?? 0);
        if (exitCode == 0 && !cancellation.IsCancellationRequested)
            exitCode = RestoreOrRun();

        var wasCancelled = cancellation.IsCancellationRequested && !run.IsHit;
        (run.ExitCode, run.Duration) = (exitCode, Stopwatch.GetElapsedTime(started));
        run.Status = wasCancelled ? RunStatus.Cancelled : exitCode == 0 ? RunStatus.Ok : run.Task.MayFail ? RunStatus.Warn : RunStatus.Error;
        if (run.Output.IsIncomplete)
            cache.Workspace.Checkout.Notices.Warn($"some of the output of {run.Task} was lost, because {Path.GetTempPath()} cannot hold it.");
    }

    /// <summary>A file or a program that is not as expected fails this task, and not the run.</summary>
    private static int Guarded(TaskOutput output, Func<int> work)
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
        var visit = new CacheVisit(cache, run.Task);
        if (visit.Restore(run.Output.Append) is { } entry)
        {
            (run.Cache, run.Saved) = (CacheUse.Local, entry.Duration);
            return 0;
        }

        run.Cache = visit.WhyUncached is null ? CacheUse.Miss : CacheUse.Off;
        listener.Started(run);
        visit.BeforeRun();
        var output = new TaskOutput(Write, cancellation);
        var started = Stopwatch.GetTimestamp();
        var exitCode = Guarded(output, () => _action?.Run(run.Task.Call, output) ?? 0);

        // A program may well answer a signal with exit code 0, and half its work done.
        visit.AfterRun(passed: exitCode == 0 && !cancellation.IsCancellationRequested, run.Output, Stopwatch.GetElapsedTime(started));
        if (exitCode != 0 && !cancellation.IsCancellationRequested)
            visit.Withdraw();
        return exitCode;
    }

    private void Write(ReadOnlySpan<byte> bytes)
    {
        run.Output.Append(bytes);
        listener.Wrote(run);
    }
}
