using System.Collections.Concurrent;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Commands;

/// <summary>
/// Finds the programs that a command may start, also through others such as <c>env</c> and <c>npx</c>.
/// It errs towards too many: a word that is no program is not found on PATH, and costs nothing.
/// </summary>
internal static class StartedPrograms
{
    private static readonly HashSet<string> Keywords =
    [
        "if",
        "then",
        "else",
        "elif",
        "fi",
        "do",
        "done",
        "while",
        "until",
        "!",
        "{",
        "}",
        "exec",
        "time",
    ];

    private static readonly HashSet<string> Shells = ["sh", "bash", "dash", "zsh"];

    /// <summary>Programs whose first plain argument is another program.</summary>
    private static readonly HashSet<string> Launchers =
    [
        "env",
        "command",
        "nice",
        "ionice",
        "nohup",
        "setsid",
        "stdbuf",
        "sudo",
        "timeout",
        "xargs",
        "xvfb-run",
        "npx",
        "pnpx",
        "bunx",
        "corepack",
        "cross-env",
        "cross-env-shell",
        "dotenv",
        "env-cmd",
        "c8",
        "nyc",
    ];

    /// <summary>Many packages have the very same script.</summary>
    private static readonly ConcurrentDictionary<string, string[]> ByScript = new();

    public static IReadOnlyList<string> InScript(string script) =>
        ByScript.GetOrAdd(script, static text => [.. Shell.Commands(text).SelectMany(InCommand).Distinct()]);

    public static List<string> InCommand(IReadOnlyList<string> words)
    {
        List<string> command = [.. words.SkipWhile(IsPrefix)];
        var programs = new List<string>();
        if (command.Count > 0)
        {
            programs.Add(command[0]);
            programs.AddRange(StartedBy(Path.GetFileName(command[0]), command[1..]));
        }

        // Inside quotes, a substitution is part of a word.
        foreach (var word in words)
        {
            var substitution = word.IndexOf("$(", StringComparison.Ordinal);
            if (substitution >= 0)
                programs.AddRange(InScript(word[(substitution + 2)..]));
        }

        return programs;
    }

    /// <summary>The script in a command such as <c>sh -ec SCRIPT</c>, or null.</summary>
    public static string? ShellScript(string program, IEnumerable<string> arguments) =>
        Shells.Contains(program)
            ? arguments.SkipWhile(word => word is not ['-', not '-', ..] || !word.EndsWith('c')).ElementAtOrDefault(1)
            : null;

    private static bool IsPrefix(string word) => word.Contains('=') || word.StartsWith('-') || Keywords.Contains(word);

    private static IEnumerable<string> StartedBy(string program, List<string> arguments)
    {
        if (ShellScript(program, arguments) is { } script)
            return InScript(script);

        return (program, arguments) switch
        {
            ("concurrently" or "eval", _) => arguments.SelectMany(InScript),
            ("find", _) => InCommand([.. arguments.SkipWhile(word => word is not ("-exec" or "-execdir"))]),
            ("npm" or "pnpm" or "yarn" or "bun", ["exec" or "x" or "dlx", .. var rest]) => Launched(rest),
            ("yarn" or "bun", ["run", .. var rest]) => Launched(rest),
            ("pnpm" or "yarn" or "bun", [not ("run" or "install"), ..]) => Launched(arguments),
            _ when Launchers.Contains(program) => Launched(arguments),
            _ => [],
        };
    }

    private static List<string> Launched(List<string> arguments)
    {
        var programs = new List<string>();
        for (var i = 0; i < arguments.Count; i++)
        {
            var word = arguments[i];
            var isScript = word.Contains(' ');
            var isNumber = word is [>= '0' and <= '9', ..] && double.TryParse(word.TrimEnd('s', 'm', 'h'), out _);
            if (isNumber || (IsPrefix(word) && !isScript))
                continue;

            programs.AddRange(isScript ? InScript(word) : InCommand(arguments[i..]));

            // After an option the word may be its value, and the program may be yet to come.
            var mayBeValue = isScript || (i > 0 && arguments[i - 1].StartsWith('-') && arguments[i - 1] != "--");
            if (!mayBeValue)
                break;
        }

        return programs;
    }
}
