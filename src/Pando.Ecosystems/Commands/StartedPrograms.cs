using System.Collections.Concurrent;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Commands;

/// <summary>
/// Finds the programs that a command may start, also through others such as <c>env</c> and <c>npx</c>.
/// It errs towards too many: a word that is not a program is not found on PATH, and costs nothing.
/// </summary>
internal static class StartedPrograms
{
    private const string SubstitutionStart = "$(";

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

    /// <summary>Results are cached, since many packages have the very same script.</summary>
    private static readonly ConcurrentDictionary<string, string[]> ProgramsByScript = new();

    public static IReadOnlyList<string> FindInScript(string script) =>
        ProgramsByScript.GetOrAdd(script, static text =>
            [.. ScriptSplitter.SplitForAnyShell(text).SelectMany(FindInCommand).Distinct()]
        );

    /// <summary>
    /// Finds the programs of one command. For <c>env A=1 npx tsc</c>, they are <c>env</c>, <c>npx</c> and <c>tsc</c>.
    /// </summary>
    public static List<string> FindInCommand(IReadOnlyList<string> words)
    {
        var programs = new List<string>();
        var command = CmdCommands.SkipPrefixes(words).SkipWhile(ComesBeforeProgram).ToList();
        if (command.Count > 0)
        {
            programs.Add(command[0]);
            programs.AddRange(FindStartedBy(ProgramPath.GetPlainName(Path.GetFileName(command[0])), command[1..]));
            if (CmdCommands.FindInnerScript(command) is { } innerScript)
                programs.AddRange(FindInScript(innerScript));
        }

        // Inside quotes, a command substitution is part of a word.
        foreach (var word in words)
        {
            var substitution = word.IndexOf(SubstitutionStart, StringComparison.Ordinal);
            if (substitution >= 0)
                programs.AddRange(FindInScript(word[(substitution + SubstitutionStart.Length)..]));
        }

        return programs;
    }

    /// <summary>Whether the word is an assignment, an option or a keyword of the shell.</summary>
    private static bool ComesBeforeProgram(string word) =>
        word.Contains('=') || word.StartsWith('-') || Keywords.Contains(word);

    /// <summary>Finds the programs that a program starts, given these arguments.</summary>
    private static IEnumerable<string> FindStartedBy(string program, List<string> arguments)
    {
        if (Shells.Contains(program) && FindShellScript(arguments) is { } script)
            return FindInScript(script);

        return (program, arguments) switch
        {
            // concurrently "tsc -w" "vite": each argument is a script.
            ("concurrently" or "eval", _) => arguments.SelectMany(FindInScript),
            // find . -exec gzip {} +: FindInCommand skips -exec itself, like any leading option.
            ("find", _) => FindInCommand([.. arguments.SkipWhile(word => word is not ("-exec" or "-execdir"))]),
            ("npm" or "pnpm" or "yarn" or "bun", ["exec" or "x" or "dlx", .. var rest]) => FindLaunched(rest),
            ("yarn" or "bun", ["run", .. var rest]) => FindLaunched(rest),
            // yarn tsc: like "yarn run tsc" above, it may start an installed program.
            ("pnpm" or "yarn" or "bun", [not ("run" or "install"), ..]) => FindLaunched(arguments),
            ("start", _) when OperatingSystem.IsWindows() => FindAfterTitle(arguments),
            _ when Launchers.Contains(program) => FindLaunched(arguments),
            _ => [],
        };
    }

    /// <summary>The first operand of <c>start</c> is its program, or else the title of a window.</summary>
    private static List<string> FindAfterTitle(List<string> arguments)
    {
        var fromFirst = arguments.SkipWhile(CmdCommands.IsSwitch).ToList();
        var fromSecond = fromFirst.Skip(1).SkipWhile(CmdCommands.IsSwitch).ToList();
        return [.. FindInCommand(fromFirst), .. FindInCommand(fromSecond)];
    }

    /// <summary>The script among a shell's arguments, as in <c>-ec SCRIPT</c>, or null.</summary>
    private static string? FindShellScript(List<string> arguments)
    {
        static bool IsScriptOption(string word) => word is ['-', not '-', ..] && word.EndsWith('c');

        return arguments.SkipWhile(word => !IsScriptOption(word)).ElementAtOrDefault(1);
    }

    /// <summary>
    /// Finds the programs among a launcher's arguments, without knowing the launcher's options. For
    /// <c>sudo -u me make</c>, they are <c>me</c> and <c>make</c>. A word with a space is a quoted script.
    /// </summary>
    private static List<string> FindLaunched(List<string> arguments)
    {
        var programs = new List<string>();
        for (var i = 0; i < arguments.Count; i++)
        {
            var word = arguments[i];
            var isScript = word.Contains(' ');
            if (IsNumberOrDuration(word) || (ComesBeforeProgram(word) && !isScript))
                continue;

            programs.AddRange(isScript ? FindInScript(word) : FindInCommand(arguments[i..]));

            // After an option the word may be its value, and the program may be yet to come.
            var followsOption = i > 0 && arguments[i - 1].StartsWith('-') && arguments[i - 1] != "--";
            if (!isScript && !followsOption)
                break;
        }

        return programs;
    }

    private static bool IsNumberOrDuration(string word) =>
        word is [>= '0' and <= '9', ..] && double.TryParse(word.TrimEnd('s', 'm', 'h'), out _);
}
