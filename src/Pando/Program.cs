using Pando.Cli;
using Pando.Platform;
using Pando.Platform.Observing;
using Pando.Platform.Windows;
using Pando.Reporting.Terminal;

if (args is [Keeper.Argument, var parentId] && OperatingSystem.IsLinux())
{
    Keeper.Run(int.Parse(parentId));
    return 0;
}

PandoBuild.Layers = Pando.Layers.All;
KeeperLink.GetOwnCommand = PandoBuild.GetCommand;

// With SIGCHLD ignored, as some launchers leave it, Unix would throw away each task's exit code. The handler 0 is
// SIG_DFL, which restores the default.
if (OperatingSystem.IsWindows())
    WindowsConsole.SetUp();
else
    Libc.Signal(Libc.SigChild, 0);

var screen = new Screen(StandardStream.Output.Write, StandardStream.Error.Write)
{
    OutputIsTerminal = StandardStream.Output.IsTerminal,
};
var exitCode = CommandLine.Run(args, screen);

// A failed write, as to a full disk, does not throw. The stream records it, and it is reported here.
var failure = StandardStream.Output.Failure;
if (failure is null)
    return exitCode;

screen.ShowNotice(NoticeKind.Error, $"standard output cannot be written, so it is cut short: {failure}.");
return CommandLine.WrongUsage;
