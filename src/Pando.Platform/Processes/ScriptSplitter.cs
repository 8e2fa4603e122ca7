using System.Text;

namespace Pando.Platform.Processes;

/// <summary>
/// Splits a shell script into commands and words. It is rough, and expands nothing, but is enough to see which programs
/// and files a script names.
/// </summary>
internal sealed class ScriptSplitter
{
    private static readonly Syntax Sh = new(CommandSeparators: "&|;()`\n", Quotes: "\"'", Escape: null);
    private static readonly Syntax Cmd = new(CommandSeparators: "&|()\n", Quotes: "\"", Escape: '^');

    private readonly Syntax _syntax;
    private readonly List<List<string>> _commands = [];
    private readonly StringBuilder _word = new();
    private List<string> _words = [];
    private char? _openQuote;
    private bool _isEscaped;

    private ScriptSplitter(Syntax syntax) => _syntax = syntax;

    /// <summary>
    /// The words of each simple command, unquoted. <c>cd a &amp;&amp; tsc &gt;log</c> gives <c>[cd, a]</c> and
    /// <c>[tsc, &gt;, log]</c>: each <c>&gt;</c> is a word of its own.
    /// </summary>
    public static List<List<string>> Split(string script) => SplitBy(Sh, script);

    /// <summary>Like <see cref="Split"/>, but by the rules of <c>cmd.exe</c>.</summary>
    public static List<List<string>> SplitForCmd(string script) => SplitBy(Cmd, script);

    /// <summary>
    /// The script's commands, as each shell that may run it would read them. On Windows that is <c>cmd.exe</c> as well
    /// as sh, whose syntax Bun, Yarn 2 and npm's <c>script-shell</c> use. Two equal readings are given once.
    /// </summary>
    public static List<List<string>>[] ListReadings(string script)
    {
        var forSh = Split(script);
        if (!OperatingSystem.IsWindows())
            return [forSh];

        var forCmd = SplitForCmd(script);
        return AreEqual(forSh, forCmd) ? [forSh] : [forSh, forCmd];
    }

    /// <summary>The commands of all the script's <see cref="ListReadings">readings</see>.</summary>
    public static IEnumerable<List<string>> SplitForAnyShell(string script) =>
        ListReadings(script).SelectMany(commands => commands);

    public static bool AreEqual(List<List<string>> commands, List<List<string>> others) =>
        commands.Count == others.Count && commands.Zip(others).All(pair => pair.First.SequenceEqual(pair.Second));

    private static List<List<string>> SplitBy(Syntax syntax, string script)
    {
        var splitter = new ScriptSplitter(syntax);
        foreach (var character in script)
            splitter.Read(character);

        // A word whose quote is never closed is an error to sh, and is dropped. cmd.exe accepts it.
        if (splitter._openQuote is null || syntax == Cmd)
            splitter.EndWord();
        splitter.EndCommand();
        return splitter._commands;
    }

    private void Read(char character)
    {
        if (_isEscaped)
        {
            _word.Append(character);
            _isEscaped = false;
        }
        else if (character == _openQuote)
        {
            _openQuote = null;
        }
        else if (_openQuote is not null)
        {
            _word.Append(character);
        }
        else if (character == _syntax.Escape)
        {
            _isEscaped = true;
        }
        else if (_syntax.Quotes.Contains(character))
        {
            _openQuote = character;
        }
        else if (_syntax.CommandSeparators.Contains(character))
        {
            EndWord();
            EndCommand();
        }
        else if (character == '>')
        {
            EndWord();
            _words.Add(">");
        }
        else if (character == '<' || char.IsWhiteSpace(character))
        {
            EndWord();
        }
        else
        {
            _word.Append(character);
        }
    }

    private void EndWord()
    {
        if (_word.Length > 0)
            _words.Add(_word.ToString());
        _word.Clear();
    }

    private void EndCommand()
    {
        if (_words.Count == 0)
            return;

        _commands.Add(_words);
        _words = [];
    }

    private sealed record Syntax(string CommandSeparators, string Quotes, char? Escape);
}
