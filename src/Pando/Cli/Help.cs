using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Text;
using Pando.Reporting.Terminal;

namespace Pando.Cli;

/// <summary>Answers <c>--help</c> and <c>--version</c>, whose text the parser writes.</summary>
internal static class Help
{
    /// <summary>
    /// Whether the parser chose an action of its own, other than the one that reports errors. Only <c>--help</c> and
    /// <c>--version</c> have such an action.
    /// </summary>
    public static bool IsRequested(ParseResult parsed)
    {
        var action = parsed.Action;
        if (action is null || action == parsed.RootCommandResult.Command.Action)
            return false;

        var replacesCommand = action.Terminating && action is not ParseErrorAction;
        return action.ClearsParseErrors || replacesCommand;
    }

    /// <returns>The exit code.</returns>
    public static int Show(ParseResult parsed, Screen screen)
    {
        var writer = new StringWriter { NewLine = "\n" };
        var configuration = new InvocationConfiguration
        {
            Output = writer,
            Error = writer,
            // Null keeps the parser from installing its own handler for Ctrl-C.
            ProcessTerminationTimeout = null,
        };
        var exitCode = parsed.Invoke(configuration);
        if (parsed.Action is HelpAction)
            writer.Write(HelpExamples.Format(CommandLine.GetCommandName(parsed)));

        // System.CommandLine shows every argument as required in its list of commands, and knows nothing of what
        // follows --. So those parts of its text are corrected here.
        var text = writer
            .ToString()
            .Replace("<URL> <DIR>", "<URL> [DIR]")
            .Replace("init <DIR>", "init [DIR]")
            .Replace("release <SET>", "release [SET]")
            .Replace("exec [options]", "exec [options] -- COMMAND...");
        screen.Write(Encoding.UTF8.GetBytes(text));
        return exitCode;
    }
}
