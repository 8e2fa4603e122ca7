using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Pando.Cli.Flags;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;
using Pando.Reporting.Terminal;

namespace Pando.Cli;

/// <summary>
/// Parses the command line, runs the command, and turns whatever goes wrong into one message and an exit code.
/// </summary>
internal static class CommandLine
{
    /// <summary>The exit code for a mistake in the command line, the config or the repository.</summary>
    public const int WrongUsage = 2;

    private const int BugExitCode = 1;

    /// <summary>How many characters a message shows of a text that a regular expression was too slow for.</summary>
    private const int ShownInputLength = 200;

    /// <summary>How many characters a message shows of a file that took too long to scan.</summary>
    private const int ShownFileLength = 80;

    public static int Run(string[] arguments, Screen screen)
    {
        // This limits every regular expression without a timeout of its own, so that no file can make pando hang.
        AppContext.SetData("REGEX_DEFAULT_MATCH_TIMEOUT", Limits.FileScanTimeout);
        var timeline = new Timeline();
        if (arguments is ["help", .. var topic])
            arguments = [.. topic, "--help"];

        string[] ownArguments = [.. arguments.TakeWhile(argument => argument != "--")];
        string[] trailingArguments = [.. arguments.Skip(ownArguments.Length + 1)];
        var commands = new CommandTree();
        var parsed = commands.Parse(ownArguments);
        try
        {
            GlobalFlags.ApplyColours(parsed, screen);
            if (Help.IsRequested(parsed))
                return Help.Show(parsed, screen);

            var command = commands.GetDefinition(parsed.CommandResult.Command);
            if (UsageMistakes.Find(parsed) is { } mistake)
                throw new UsageException($"{mistake} See '{GetCommandName(parsed)} --help'.");
            if (trailingArguments.Length > 0 && !command.TakesTrailingArguments)
                throw new UsageException($"'{GetCommandName(parsed)}' takes nothing after --.");

            using var session = new Session(parsed, trailingArguments, screen, timeline);
            return command.Run!(session);
        }
        catch (Exception error) when (error is UsageException or ProcessStartException || Disk.IsFailure(error))
        {
            screen.ShowNotice(NoticeKind.Error, error.Message);
            return WrongUsage;
        }
        catch (RegexMatchTimeoutException error)
        {
            screen.ShowNotice(NoticeKind.Error, DescribeTimeout(error));
            return WrongUsage;
        }
        catch (Exception error)
        {
            screen.ShowNotice(NoticeKind.Error, DescribeBug(error, isVerbose: ownArguments.Contains("--verbose")));
            return BugExitCode;
        }
    }

    /// <summary>The command as it is typed, such as <c>pando cache prune</c>.</summary>
    public static string GetCommandName(ParseResult parsed)
    {
        var words = parsed.Tokens.Where(token => token.Type == TokenType.Command).Select(token => token.Value);
        return string.Join(' ', words.Prepend("pando"));
    }

    /// <summary>The length of the timeout tells a user's regular expression from one of pando's own.</summary>
    private static string DescribeTimeout(RegexMatchTimeoutException error)
    {
        if (error.MatchTimeout == Limits.ConfigRegexTimeout)
        {
            var input = Truncate(error.Input, ShownInputLength);
            return $"the regular expression {error.Pattern} takes over a second to match '{input}'. "
                + "Simplify it in the config.";
        }

        return $"a file takes more than {Limits.FileScanTimeout.TotalSeconds} s to scan, which is pando's limit. "
            + $"Its text starts with: {Truncate(error.Input, ShownFileLength)}";
    }

    private static string DescribeBug(Exception error, bool isVerbose)
    {
        if (isVerbose)
            return $"pando has a bug: {error}";
        return $"pando has a bug: {error.Message.TrimEnd('.')}. Please report it, with the output of --verbose.";
    }

    private static string Truncate(string text, int length) => text[..Math.Min(text.Length, length)];
}
