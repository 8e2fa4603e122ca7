using System.CommandLine;
using System.CommandLine.Parsing;
using Pando.Cli.Flags;
using Pando.Platform;

namespace Pando.Cli;

/// <summary>Says what is wrong with a command line, more helpfully than the parser's own errors do.</summary>
internal static class UsageMistakes
{
    /// <summary>The first mistake, as a sentence, or null if there is none.</summary>
    public static string? Find(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var flags = command.Options.Concat(GlobalFlags.All).ToList();
        var argumentTokens = command.Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? []);
        List<string> words = [.. parsed.UnmatchedTokens, .. argumentTokens.Select(token => token.Value)];

        return FindUnknownFlag(words, flags)
            ?? FindMissingValue(parsed.Tokens, flags)
            ?? FindWrongSubcommand(command, words)
            ?? FindParserError(parsed);
    }

    /// <summary>
    /// The parser leaves an unknown flag unmatched, or takes it for an argument, so it is among these words.
    /// </summary>
    private static string? FindUnknownFlag(List<string> words, List<Option> flags)
    {
        var unknown = words.Find(word => word.Length > 1 && word.StartsWith('-'));
        if (unknown is null)
            return null;

        var suggestion = Suggestions.SuggestIfClose(RemoveValue(unknown), flags.Select(flag => flag.Name));
        return $"unknown flag '{unknown}'.{suggestion}";
    }

    /// <summary>
    /// Finds a flag that took the next flag as its value. A script gives <c>--base --json</c> if it says
    /// <c>--base $BASE --json</c> and the variable is unset.
    /// </summary>
    private static string? FindMissingValue(IReadOnlyList<Token> tokens, List<Option> flags)
    {
        var names = flags.SelectMany(flag => flag.Aliases.Append(flag.Name)).ToHashSet();
        foreach (var (flag, next) in tokens.Zip(tokens.Skip(1)))
        {
            if (next.Type == TokenType.Argument && names.Contains(RemoveValue(next.Value)))
                return $"{flag.Value} needs a value, and is followed by {next.Value}.";
        }

        return null;
    }

    private static string? FindWrongSubcommand(Command command, List<string> words)
    {
        if (command.Subcommands.Count == 0)
            return null;

        var names = command.Subcommands.Select(subcommand => subcommand.Name);
        if (words.Count > 0)
            return $"unknown command '{words[0]}'.{Suggestions.Suggest(words[0], names)}";
        return command is RootCommand ? null : $"name a command: {string.Join(", ", names)}.";
    }

    private static string? FindParserError(ParseResult parsed)
    {
        if (parsed.UnmatchedTokens.Count > 0)
            return $"unexpected argument '{parsed.UnmatchedTokens[0]}'.";
        return parsed.Errors.Count > 0 ? parsed.Errors[0].Message : null;
    }

    private static string RemoveValue(string flag) => flag.Split('=')[0];
}
