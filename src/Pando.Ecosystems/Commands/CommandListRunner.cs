using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Commands;

/// <summary>
/// Runs the steps of a <see cref="CommandListAction"/> once, in order, and starts no more after one fails. A detached
/// step runs on a thread of its own, so the next starts at once. The run ends when all have ended.
/// </summary>
/// <param name="steps">The steps, in order.</param>
/// <param name="createCall">Gives the call for the step at an index.</param>
/// <param name="context">The task's log and cancellation.</param>
internal sealed class CommandListRunner(
    IReadOnlyList<CommandStep> steps,
    Func<int, TaskCall> createCall,
    ActionContext context
) : IDisposable
{
    private const int RestartDelayMilliseconds = 100;

    private readonly CancellationTokenSource _stop = CancellationTokenSource.CreateLinkedTokenSource(
        context.Cancellation
    );
    private readonly Lock _logLock = new();
    private int _firstFailureCode;

    private bool CanContinue => Volatile.Read(ref _firstFailureCode) == 0 && !_stop.IsCancellationRequested;

    /// <summary>Returns the exit code of the first step that failed, or zero.</summary>
    public int Run()
    {
        var detachedThreads = new List<Thread>();
        foreach (var (index, step) in steps.Index())
        {
            if (!CanContinue)
                break;

            if (step.IsDetached)
                detachedThreads.Add(Threads.Start(() => RunStep(index)));
            else
                RunStep(index);
        }

        foreach (var thread in detachedThreads)
            thread.Join();

        return _firstFailureCode;
    }

    public void Dispose() => _stop.Dispose();

    private void RunStep(int index)
    {
        var step = steps[index];
        var stepContext = CreateStepContext(step);
        int RunOnce() => stepContext.Execute(step.Action.CreateWork(createCall(index))).ExitCode;

        var exitCode = RunOnce();
        while (exitCode != 0 && step.RestartsOnFailure && WaitBeforeRestart())
            exitCode = RunOnce();

        if (exitCode == 0 || step.IgnoresFailure)
            return;

        Interlocked.CompareExchange(ref _firstFailureCode, exitCode, 0);
        if (step.StopsOthersOnFailure)
            _stop.Cancel();
    }

    /// <summary>Returns false if the task is stopped in the meantime.</summary>
    private bool WaitBeforeRestart() => !_stop.Token.WaitHandle.WaitOne(RestartDelayMilliseconds);

    private ActionContext CreateStepContext(CommandStep step)
    {
        var shared = context with { Write = WriteToLog, Cancellation = _stop.Token };
        if (step.IsQuiet)
            return shared with { Write = _ => { }, LateOutput = LateOutputPolicy.Brief };

        // LateOutput says how long to wait for a child process that keeps the output open after the command exits.
        // What a detached command leaves running is meant to stay, so a long wait would only cost time.
        if (step.IsDetached)
            return shared with { LateOutput = shared.LateOutput with { Limit = LateOutputPolicy.Brief.Limit } };

        return shared;
    }

    private void WriteToLog(ReadOnlySpan<byte> bytes)
    {
        lock (_logLock)
            context.Write(bytes);
    }
}
