using System.CommandLine;
using System.Text;
using Pando.Cli.Commands;
using Pando.Cli.Flags;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;
using Pando.Reporting;
using Pando.Reporting.Terminal;
using Command = System.CommandLine.Command;

namespace Pando.Cli;

/// <summary>One command: its flags, and what it does with them.</summary>
/// <param name="Syntax">Its name, arguments and flags.</param>
/// <param name="Run">Returns the exit code.</param>
/// <param name="TakesRest">Whether anything may follow <c>--</c>.</param>
internal sealed record Verb(Command Syntax, Func<Session, int> Run, bool TakesRest = false);

/// <summary>Parses the command line, runs the command, and turns whatever goes wrong into one message and an exit code.</summary>
internal static class CommandLine
{
    public const int WrongUsage = 2;

    public static (RootCommand Root, List<Verb> Verbs) Define()
    {
        var groups = new[] { DescribeCommands.Define(), CacheCommands.Define() };
        List<Verb> verbs =
        [
            RunCommand.Define(),
            ExecCommand.Define(),
            CheckCommand.Define(),
            RulesCommand.Define(),
            ListCommand.Define(),
            StatusCommand.Define(),
            GraphCommand.Define(),
            WhyCommand.Define(),
            WatchCommand.Define(),
            CoverageCommand.Define(),
            ReleaseCommand.Define(),
            FocusCommand.Define(),
            CloneCommand.Define(),
            MatrixCommand.Define(),
            InitCommand.Define(),
            CompletionsCommand.Define(),
        ];
        var root = new RootCommand("Runs what a change affects in a monorepo: in parallel, and from a cache.");
        root.Directives.Clear();
        root.With(GlobalFlags.All);
        verbs.ForEach(verb => root.Subcommands.Add(verb.Syntax));
        Array.ForEach(groups, group => root.Subcommands.Add(group.Group));
        root.SetAction(_ => { });
        return (root, [new(root, ShowOverview), .. verbs, .. groups.SelectMany(group => group.Verbs)]);
    }

    /// <summary>A command that only gathers others.</summary>
    public static (Command Group, Verb[] Verbs) Group(Command group, params Verb[] verbs)
    {
        Array.ForEach(verbs, verb => group.Subcommands.Add(verb.Syntax));
        return (group, verbs);
    }

    public static int Run(string[] arguments, Screen screen)
    {
        AppContext.SetData("REGEX_DEFAULT_MATCH_TIMEOUT", Limits.Scan);
        var timeline = new Timeline();
        arguments = arguments is ["help", .. var topic] ? [.. topic, "--help"] : arguments;
        var rest = Array.IndexOf(arguments, "--") is >= 0 and var dashes ? dashes : arguments.Length;
        var (root, verbs) = Define();

        // A project's name may start with @, which would otherwise name a file of more arguments.
        var parsed = root.Parse(arguments[..rest], new() { ResponseFileTokenReplacer = null });
        var verb = verbs.Find(verb => verb.Syntax == parsed.CommandResult.Command);
        try
        {
            GlobalFlags.ChooseColours(parsed, screen);
            if (
                parsed.Action != root.Action
                && parsed.Action
                    is { ClearsParseErrors: true }
                        or { Terminating: true }
                        and not System.CommandLine.Invocation.ParseErrorAction
            )
            {
                return ShowHelp(parsed, screen);
            }
            if (Mistake(parsed) is { } mistake)
                throw new UsageException($"{mistake} See '{string.Join(' ', CommandPath(parsed))} --help'.");
            if (rest < arguments.Length - 1 && !verb!.TakesRest)
                throw new UsageException($"'{string.Join(' ', CommandPath(parsed))}' takes nothing after --.");

            using var session = new Session(parsed, [.. arguments.Skip(rest + 1)], screen, timeline);
            return verb!.Run(session);
        }
        catch (Exception error) when (error is UsageException or StartException || Disk.IsFailure(error))
        {
            screen.Notice(NoticeKind.Error, error.Message);
            return WrongUsage;
        }
        catch (System.Text.RegularExpressions.RegexMatchTimeoutException error)
        {
            screen.Notice(
                NoticeKind.Error,
                error.MatchTimeout == Limits.Expression
                    ? $"the regular expression {error.Pattern} takes over a second to match '{error.Input[..Math.Min(error.Input.Length, 200)]}'. Simplify it in the config."
                    : $"a file takes more than {Limits.Scan.TotalSeconds} s to scan, which is pando's limit. Its text starts with: {error.Input[..Math.Min(error.Input.Length, 80)]}"
            );
            return WrongUsage;
        }
        catch (Exception error)
        {
            var isVerbose = arguments.AsSpan(0, rest).Contains("--verbose");
            screen.Notice(
                NoticeKind.Error,
                $"pando has a bug: {(isVerbose ? error : $"{error.Message.TrimEnd('.')}. Please report it, with the output of --verbose.")}"
            );
            return 1;
        }
    }

    /// <summary>Adds flags to a command.</summary>
    public static Command With(this Command command, params IEnumerable<Option> options)
    {
        foreach (var option in options)
            command.Options.Add(option);
        return command;
    }

    private static int ShowOverview(Session session)
    {
        var (workspace, level) = (session.Workspace, session.Notices.Level);
        session.Notices.Level = level == LogLevel.Warn ? LogLevel.Error : level;
        session.Screen.WriteLines(Overview.Lines(workspace, session.KnownImpact(), session.Screen.Colours));
        return 0;
    }

    private static int ShowHelp(ParseResult parsed, Screen screen)
    {
        var text = new StringWriter();
        var exitCode = parsed.Invoke(
            new()
            {
                Output = text,
                Error = text,
                ProcessTerminationTimeout = null,
            }
        );
        if (parsed.Action is System.CommandLine.Help.HelpAction)
            text.Write(Examples.Help(string.Join(' ', CommandPath(parsed))));

        // The parser shows every argument as required in its list of commands, and knows nothing of what follows --.
        screen.Write(
            Encoding.UTF8.GetBytes(
                text.ToString()
                    .Replace("<URL> <DIR>", "<URL> [DIR]")
                    .Replace("init <DIR>", "init [DIR]")
                    .Replace("release <SET>", "release [SET]")
                    .Replace("exec [options]", "exec [options] -- COMMAND...")
            )
        );
        return exitCode;
    }

    private static List<string> CommandPath(ParseResult parsed) =>
        [
            "pando",
            .. parsed
                .Tokens.Where(token => token.Type == System.CommandLine.Parsing.TokenType.Command)
                .Select(token => token.Value),
        ];

    private static string? Mistake(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var words = parsed
            .UnmatchedTokens.Concat(
                command
                    .Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? [])
                    .Select(token => token.Value)
            )
            .ToList();
        if (words.Find(word => word is ['-', _, ..]) is { } flag)
            return $"unknown flag '{flag}'.{Suggestions.SuggestIfClose(flag.Split('=')[0], command.Options.Concat(GlobalFlags.All).Select(option => option.Name))}";

        // An unset variable in a script leaves a flag with the next one for its value.
        var flags = command
            .Options.Concat(GlobalFlags.All)
            .SelectMany(option => option.Aliases.Append(option.Name))
            .ToHashSet();
        if (
            parsed
                .Tokens.Zip(parsed.Tokens.Skip(1))
                .FirstOrDefault(pair =>
                    pair.Second.Type == System.CommandLine.Parsing.TokenType.Argument
                    && flags.Contains(pair.Second.Value.Split('=')[0])
                ) is
            ({ } bare, { } next)
        )
        {
            return $"{bare.Value} needs a value, and is followed by {next.Value}.";
        }
        if (command.Subcommands.Count > 0 && (words.Count > 0 || command is not RootCommand))
        {
            var names = command.Subcommands.Select(inner => inner.Name);
            return words is [var unknown, ..]
                ? $"unknown command '{unknown}'.{Suggestions.Suggest(unknown, names)}"
                : $"name a command: {string.Join(", ", names)}.";
        }

        return parsed.UnmatchedTokens is [var extra, ..]
            ? $"unexpected argument '{extra}'."
            : parsed.Errors.Select(error => error.Message).FirstOrDefault();
    }
}
