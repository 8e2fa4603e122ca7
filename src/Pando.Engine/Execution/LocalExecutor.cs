using Pando.Model.Actions;

namespace Pando.Engine.Execution;

/// <summary>
/// Runs a task's commands one after another, as processes on this machine. The result holds only an exit code: that of
/// the first command to fail, or 0.
/// </summary>
internal sealed class LocalExecutor : IExecutor
{
    public static readonly LocalExecutor Instance = new();

    public ActionResult Execute(CommandWork work, ActionContext context)
    {
        var firstFailureCode = 0;
        foreach (var command in work.Commands)
        {
            var observed = context.Observation is null
                ? command
                : command with
                {
                    Observer = context.Observation.Observer,
                };
            var exitCode = observed.Run(context.Write, context.Cancellation, context.Streams, context.LateOutput);
            if (firstFailureCode == 0)
                firstFailureCode = exitCode;

            var shouldStop = exitCode != 0 && !work.ContinuesAfterFailure;
            if (shouldStop || context.Cancellation.IsCancellationRequested)
                break;
        }

        return new ActionResult(firstFailureCode);
    }
}
