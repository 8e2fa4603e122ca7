using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Engine.Workspaces;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Cli;

/// <summary>
/// One round of <c>pando watch</c>: a run of the tasks that some edits affect, on a thread of its own. It listens to
/// that run to learn which tasks ended, and disposes of its session and its cancellation.
/// </summary>
internal sealed class WatchRound(Session session, RunDriver driver, CancellationTokenSource cancellation)
    : IRunListener,
        IDisposable
{
    private Thread? _thread;
    private ExceptionDispatchInfo? _failure;

    public Session Session => session;

    public RunDriver Driver => driver;

    /// <summary>The tasks to run, without the persistent ones.</summary>
    public required List<PlannedTask> Plan { get; init; }

    /// <summary>The persistent tasks to start once the round has ended.</summary>
    public required List<PlannedTask> Servers { get; init; }

    /// <summary>All the tasks that the command line names, whether or not this round runs them.</summary>
    public required HashSet<ProjectTask> Requested { get; init; }

    /// <summary>Whether the edits reached no task, so that nothing is printed.</summary>
    public required bool IsIdle { get; init; }

    /// <summary>The tasks that ended before any cancellation.</summary>
    public ConcurrentDictionary<TaskId, TaskRun> Done { get; } = new();

    public bool IsRunning => _thread is { IsAlive: true };

    public bool IsCancelled => cancellation.IsCancellationRequested;

    public void Start() => _thread = Threads.Start(RunPlan);

    public void Cancel() => cancellation.Cancel();

    /// <returns>What the run threw, or null.</returns>
    public ExceptionDispatchInfo? WaitForEnd()
    {
        _thread?.Join();
        return _failure;
    }

    /// <summary>The tasks that a cancellation kept from ending, and those that depend on them.</summary>
    public IEnumerable<TaskId> GetUnfinished()
    {
        var tasks = Plan.Concat(Servers).SelectMany(task => task.Dependents.Prepend(task));
        return tasks.Select(task => task.Id).Where(id => !Done.ContainsKey(id));
    }

    public void OnTaskStarted(TaskRun run) { }

    public void OnTaskOutput(TaskRun run) { }

    public void OnTaskFinished(TaskRun run)
    {
        if (!IsCancelled)
            Done[run.Task.Id] = run;
    }

    public void Dispose()
    {
        session.Dispose();
        cancellation.Dispose();
    }

    private void RunPlan()
    {
        if (Plan.Count > 0)
        {
            // The exit code is not needed, since Done has each task's result.
            _failure = Threads.CaptureException(() =>
                driver.Run(Plan, driver.CreateReport(), whyEmpty: "no task has work", listener: this)
            );
        }
    }
}
