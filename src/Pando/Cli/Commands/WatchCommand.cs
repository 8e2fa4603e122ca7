using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Engine.Running;
using Pando.Features.Watch;
using Pando.Platform;

namespace Pando.Cli.Commands;

/// <summary><c>pando watch</c>: reruns tasks as files change. <see cref="WatchLoop"/> does the work.</summary>
internal static class WatchCommand
{
    private static readonly Option<bool> Poll = Flag.CreateSwitch(
        "--poll",
        "Look for changes a few times a second, for a file system that sends no events."
    );

    public static CommandDefinition Define() =>
        new("watch", "Run tasks, and then rerun what each edit affects, until Ctrl-C.", Run)
        {
            Arguments = [TaskFlags.Tasks],
            Flags =
            [
                TaskFlags.Task,
                Poll,
                .. SelectionFlags.All,
                .. RunFlags.All.Except([RunFlags.DryRun, GlobalFlags.Json]),
            ],
            TakesTrailingArguments = true,
        };

    private static int Run(Session session)
    {
        using var interruption = Interruption.Register();
        var debouncer = EditDebouncer.Start(session.Checkout, shouldPoll: session.Flags.GetValue(Poll));
        using var loop = new WatchLoop(session, debouncer, interruption.Token);
        loop.Run();
        return RunResult.InterruptedExitCode;
    }
}
