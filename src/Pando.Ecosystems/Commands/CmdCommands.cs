using System.Text.RegularExpressions;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Commands;

/// <summary>
/// Rewrites the commands of <c>cmd.exe</c> in the terms of <c>sh</c>, so that the same code finds the programs and
/// paths of both. On other systems than Windows it changes and finds nothing.
/// </summary>
internal static partial class CmdCommands
{
    /// <summary>The command that is left after <c>@</c>, <c>call</c> or a condition. It may be empty.</summary>
    public static IReadOnlyList<string> SkipPrefixes(IReadOnlyList<string> command)
    {
        if (!OperatingSystem.IsWindows())
            return command;

        List<string> words = [.. command];
        for (var count = CountPrefixWords(words); count > 0; count = CountPrefixWords(words))
            words = words[count..];

        if (words.Count > 0)
            words[0] = words[0].TrimStart('@');
        return words;
    }

    /// <summary>
    /// A command that reads and writes the same paths: <c>@del /q a</c> gives <c>rm /q a</c>. It is for finding paths
    /// alone, and is never empty.
    /// </summary>
    public static IReadOnlyList<string> Translate(IReadOnlyList<string> command)
    {
        if (!OperatingSystem.IsWindows())
            return command;

        List<string> words = [.. SkipPrefixes(command).Select(TranslateVariables)];
        if (words.Count == 0)
            return [""];

        var isAssignment = words[0].Contains('=');
        var program = isAssignment ? words[0] : ProgramPath.GetPlainName(words[0]);
        var operands = words[1..].FindAll(word => !IsSwitch(word));
        return (program, operands) switch
        {
            ("cd" or "chdir" or "pushd", [var folder, ..]) => ["cd", folder],
            ("cd..", _) => ["cd", ".."],
            ("del" or "erase" or "rd" or "rmdir", _) => ["rm", .. words[1..]],
            ("md", _) => ["mkdir", .. words[1..]],
            // With one operand, the destination is the working directory.
            ("copy" or "move" or "xcopy", [_, .., var destination]) =>
            [
                "cp",
                .. operands[..^1].SelectMany(SplitJoinedFiles),
                destination,
            ],
            _ => [program, .. words[1..]],
        };
    }

    /// <summary>The command's program or built-in, by its plain name. Null on other systems than Windows.</summary>
    public static string? GetName(IReadOnlyList<string> command) =>
        OperatingSystem.IsWindows() && SkipPrefixes(command) is [var program, ..]
            ? ProgramPath.GetPlainName(program)
            : null;

    /// <summary>
    /// The paths that the command tests with <c>if exist</c>. One that it goes on to name, as in
    /// <c>if exist dist rd dist</c>, is left for that use to judge.
    /// </summary>
    public static IEnumerable<string> FindTestedPaths(IReadOnlyList<string> command)
    {
        if (!OperatingSystem.IsWindows())
            return [];

        var guarded = SkipPrefixes(command);
        var prefixes = command.SkipLast(guarded.Count).ToList();
        var tested = prefixes.Skip(1).Where((_, index) => Is(prefixes[index], "exist"));
        return tested.Except(guarded).Select(TranslateVariables);
    }

    /// <summary>The script of <c>cmd /c SCRIPT</c> or <c>pwsh -Command SCRIPT</c>, or null.</summary>
    public static string? FindInnerScript(IReadOnlyList<string> command)
    {
        if (!OperatingSystem.IsWindows() || command.Count == 0)
            return null;

        string[] options = ProgramPath.GetPlainName(Path.GetFileName(command[0])) switch
        {
            "cmd" => ["/c", "/k"],
            "pwsh" or "powershell" => ["-command", "-c"],
            _ => [],
        };
        List<string> words = [.. command.SkipWhile(word => !options.Contains(word.ToLowerInvariant())).Skip(1)];
        return words switch
        {
            [] => null,
            [var script] => script,
            _ => string.Join(' ', words.Select(word => word.Contains(' ') ? $"\"{word}\"" : word)),
        };
    }

    /// <summary>
    /// Turns <c>%Name%\a</c> or <c>$env:Name\a</c> into <c>${NAME}/a</c>, and <c>%CD%</c> into a dot.
    /// </summary>
    public static string TranslateVariables(string word) =>
        Variable()
            .Replace(word, match =>
            {
                var name = match.Groups["name"].Value.ToUpperInvariant();
                var slash = match.Groups["slash"].Success ? "/" : "";
                return name == "CD" ? "." + slash : $"${{{name}}}{slash}";
            });

    public static bool IsSwitch(string word) => word.StartsWith('/');

    private static bool Is(string word, string keyword) => word.Equals(keyword, StringComparison.OrdinalIgnoreCase);

    private static int CountPrefixWords(List<string> words) =>
        words.FirstOrDefault()?.TrimStart('@').ToLowerInvariant() switch
        {
            "call" or "else" or "do" => 1,
            "if" => CountConditionWords(words),
            _ => 0,
        };

    /// <summary>Counts <c>if</c> and its condition. Zero if it is not one of <c>cmd.exe</c>, but of sh.</summary>
    private static int CountConditionWords(List<string> words)
    {
        var start = 1 + words.Skip(1).TakeWhile(word => Is(word, "/i") || Is(word, "not")).Count();
        return words[start..].ConvertAll(word => word.ToLowerInvariant()) switch
        {
            ["exist" or "defined" or "errorlevel", _, ..] => start + 2,
            [_, "==" or "equ" or "neq" or "lss" or "leq" or "gtr" or "geq", _, ..] => start + 3,
            [var comparison, ..] when comparison.Contains("==") => start + 1,
            _ => 0,
        };
    }

    /// <summary><c>copy a+b c</c> joins two files, but a plus may also be part of one name.</summary>
    private static IEnumerable<string> SplitJoinedFiles(string word) => word.Split('+').Union([word]);

    [GeneratedRegex(@"(?:%(?<name>[A-Za-z_]\w*)%|\$[Ee]nv:(?<name>\w+))(?<slash>\\)?")]
    private static partial Regex Variable();
}
