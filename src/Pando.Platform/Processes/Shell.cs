using System.Buffers;
using System.Text;

namespace Pando.Platform.Processes;

/// <summary>Builds and quotes command lines for the system's shell: <c>sh</c>, or <c>cmd.exe</c> on Windows.</summary>
internal static class Shell
{
    private const string SpecialToCmd = "\"^&|<>()%! ";

    private static readonly SearchValues<char> SafeWithoutQuotes = SearchValues.Create(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=@:,./"
    );

    /// <summary>The path or name of <c>cmd.exe</c>.</summary>
    public static string WindowsShell => Command.InheritedVariables.GetValueOrDefault("ComSpec", "cmd.exe");

    /// <summary>The command that runs a script. The arguments are appended to it, quoted to stay literal.</summary>
    public static string[] BuildArgv(string script, IReadOnlyList<string>? arguments = null)
    {
        var line = arguments is { Count: > 0 } ? $"{script.TrimEnd()} {Join(arguments)}" : script;
        return OperatingSystem.IsWindows() ? [WindowsShell, "/d", "/s", "/c", line] : ["/bin/sh", "-c", line];
    }

    /// <summary>A command as someone would type it. For one that runs a script, that is the script.</summary>
    public static string FormatCommand(IReadOnlyList<string> argv)
    {
        var runsScript = argv is ["/bin/sh", "-c", _] or [_, "/d", "/s", "/c", _];
        return runsScript ? argv[^1] : Join(argv);
    }

    /// <summary>Quotes each word as needed, and joins them with spaces.</summary>
    public static string Join(IEnumerable<string> words) => string.Join(' ', words.Select(Quote));

    public static string Quote(string word)
    {
        var needsQuotes = word == "" || word.AsSpan().ContainsAnyExcept(SafeWithoutQuotes);
        if (!needsQuotes)
            return word;
        return OperatingSystem.IsWindows() ? QuoteForCmd(word) : QuoteForSh(word);
    }

    /// <inheritdoc cref="ScriptSplitter.Split"/>
    public static List<List<string>> SplitCommands(string script) => ScriptSplitter.Split(script);

    /// <summary>
    /// Puts the word in single quotes. Nothing can be escaped inside those, so a quote in the word is written between
    /// two quoted parts: <c>it's</c> becomes <c>'it'\''s'</c>.
    /// </summary>
    public static string QuoteForSh(string word) => "'" + word.Replace("'", @"'\''") + "'";

    /// <summary>
    /// Quotes a word for two parsers: first for the program that receives it, and then for <c>cmd.exe</c>, by putting a
    /// caret before each character that is special there.
    /// </summary>
    public static string QuoteForCmd(string word)
    {
        var escaped = new StringBuilder();
        foreach (var character in QuoteForWindowsProgram(word))
        {
            if (SpecialToCmd.Contains(character))
                escaped.Append('^');
            escaped.Append(character);
        }

        return escaped.ToString();
    }

    /// <summary>
    /// Puts the word in double quotes, as Windows programs parse their arguments. Backslashes are special only just
    /// before a quote, where they have to be doubled.
    /// </summary>
    private static string QuoteForWindowsProgram(string word)
    {
        var quoted = new StringBuilder("\"");
        var precedingBackslashes = 0;
        foreach (var character in word)
        {
            if (character == '"')
                quoted.Append('\\', precedingBackslashes + 1);
            quoted.Append(character);
            precedingBackslashes = character == '\\' ? precedingBackslashes + 1 : 0;
        }

        quoted.Append('\\', precedingBackslashes);
        quoted.Append('"');
        return quoted.ToString();
    }
}
