using System.Text;

namespace Pando.Platform.Processes;

/// <summary>
/// Splits a shell script into commands and words. It is rough, and expands nothing, but is enough to see which programs
/// and files a script names.
/// </summary>
internal sealed class ScriptSplitter
{
    private const string CommandSeparators = "&|;()`\n";

    private readonly List<List<string>> _commands = [];
    private readonly StringBuilder _word = new();
    private List<string> _words = [];
    private char? _openQuote;

    private ScriptSplitter() { }

    /// <summary>
    /// The words of each simple command, unquoted. <c>cd a &amp;&amp; tsc &gt;log</c> gives <c>[cd, a]</c> and
    /// <c>[tsc, &gt;, log]</c>: each <c>&gt;</c> is a word of its own.
    /// </summary>
    public static List<List<string>> Split(string script)
    {
        var splitter = new ScriptSplitter();
        foreach (var character in script)
            splitter.Read(character);

        // A word whose quote is never closed is dropped.
        if (splitter._openQuote is null)
            splitter.EndWord();
        splitter.EndCommand();
        return splitter._commands;
    }

    private void Read(char character)
    {
        if (character == _openQuote)
        {
            _openQuote = null;
        }
        else if (_openQuote is not null)
        {
            _word.Append(character);
        }
        else if (character is '"' or '\'')
        {
            _openQuote = character;
        }
        else if (CommandSeparators.Contains(character))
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
}
