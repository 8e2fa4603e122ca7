using System.Buffers;
using Pando.Platform.Windows;

namespace Pando.Platform.Processes;

/// <summary>Builds and quotes command lines for the system's shell: <c>sh</c>, or <c>cmd.exe</c> on Windows.</summary>
internal static class Shell
{
    private const string PlainCharacters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=@:,./";

    private static readonly SearchValues<char> PlainForSh = SearchValues.Create(PlainCharacters);
    private static readonly SearchValues<char> PlainForCmd = SearchValues.Create(PlainCharacters + @"\~");

    /// <summary>The path or name of <c>cmd.exe</c>.</summary>
    public static string WindowsShell => Command.InheritedVariables.GetValueOrDefault("ComSpec", "cmd.exe");

    /// <summary>The command that runs a script. The arguments are appended to it, quoted to stay literal.</summary>
    public static string[] BuildArgv(string script, IReadOnlyList<string>? arguments = null)
    {
        var line = arguments is { Count: > 0 } ? $"{script.TrimEnd()} {JoinToRun(arguments)}" : script;
        return OperatingSystem.IsWindows() ? [WindowsShell, "/d", "/s", "/c", line] : ["/bin/sh", "-c", line];
    }

    /// <summary>A command as someone would type it. For one that runs a script, that is the script.</summary>
    public static string FormatCommand(IReadOnlyList<string> argv) => RunsScript(argv) ? argv[^1] : Join(argv);

    /// <summary>What a message calls a command: its program, or the first line of its script.</summary>
    public static string GetProgramName(IReadOnlyList<string> argv) =>
        RunsScript(argv) ? argv[^1].Trim().Split('\n')[0].TrimEnd() : argv[0];

    /// <summary>Quotes each word as needed, and joins them with spaces.</summary>
    public static string Join(IEnumerable<string> words) => string.Join(' ', words.Select(Quote));

    /// <summary>
    /// Quotes a word as someone would type it on this system. On Windows that means double quotes, which both
    /// <c>cmd.exe</c> and PowerShell understand.
    /// </summary>
    public static string Quote(string word)
    {
        if (!OperatingSystem.IsWindows())
            return QuoteForSh(word);
        return word == "" || word.AsSpan().ContainsAnyExcept(PlainForCmd) ? CmdSyntax.PutInQuotes(word) : word;
    }

    /// <summary>
    /// Puts the word in single quotes if it needs them. Nothing can be escaped inside those, so a quote in the word is
    /// written between two quoted parts: <c>it's</c> becomes <c>'it'\''s'</c>.
    /// </summary>
    public static string QuoteForSh(string word)
    {
        var needsQuotes = word == "" || word.AsSpan().ContainsAnyExcept(PlainForSh);
        return needsQuotes ? "'" + word.Replace("'", @"'\''") + "'" : word;
    }

    /// <inheritdoc cref="ScriptSplitter.Split"/>
    public static List<List<string>> SplitCommands(string script) => ScriptSplitter.Split(script);

    private static bool RunsScript(IReadOnlyList<string> argv) =>
        argv is ["/bin/sh", "-c", _] or [_, "/d", "/s", "/c", _];

    private static string JoinToRun(IEnumerable<string> words) =>
        OperatingSystem.IsWindows() ? CmdSyntax.JoinForCmd(words) : Join(words);
}
