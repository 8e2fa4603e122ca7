using Pando.Model.Actions;

namespace Pando.Engine.Execution;

/// <summary>Runs commands as processes on this machine. It learns only their exit codes.</summary>
internal sealed class LocalExecutor : IExecutor
{
    public static readonly LocalExecutor Instance = new();

    public ActionResult Execute(CommandWork work, ActionContext context)
    {
        var firstFailure = 0;
        foreach (var command in work.Commands)
        {
            var exitCode = command.Run(context.Write, context.Cancellation, context.Streams, context.LateOutput);
            if (firstFailure == 0)
                firstFailure = exitCode;

            var stopsAtFailure = exitCode != 0 && !work.ContinuesAfterFailure;
            if (stopsAtFailure || context.Cancellation.IsCancellationRequested)
                break;
        }

        return new(firstFailure);
    }
}
