using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;

namespace Pando.Ecosystems.Node.Imports;

/// <summary>Finds the modules that a JavaScript or TypeScript file imports. It knows only enough of the language to tell code from comments, strings and patterns.</summary>
internal sealed partial class ImportScanner(string text)
{
    private readonly List<SourceMatch> _found = [];

    /// <summary>For each open brace, whether it belongs to a template, whose text goes on after it.</summary>
    private readonly Stack<bool> _braces = new();

    /// <summary>The last three tokens, the newest first. Any literal is a quotation mark.</summary>
    private (string First, string Second, string Third) _last = ("", "", "");
    private (int At, int Line) _counted = (0, 1);
    private bool _inClause;
    private int _at;

    public static bool IsSource(ReadOnlySpan<char> name) =>
        IsComponent(name)
        || Path.GetExtension(name) is ".js" or ".mjs" or ".cjs" or ".jsx" or ".ts" or ".mts" or ".cts" or ".tsx";

    public static bool IsComponent(ReadOnlySpan<char> name) =>
        Path.GetExtension(name) is ".vue" or ".svelte" or ".astro";

    /// <summary>Each piece of code is scanned alone, so that no word of the markup can seem to open a comment or a string.</summary>
    public static IEnumerable<SourceMatch> ScanComponent(string text) =>
        ComponentCode()
            .Matches(text)
            .Select(match => match.Groups["code"])
            .Where(code => code.Success)
            .SelectMany(code =>
                new ImportScanner(code.Value)
                    .Scan()
                    .Select(mention => mention with { Line = mention.Line + text.AsSpan(0, code.Index).Count('\n') })
            );

    public List<SourceMatch> Scan()
    {
        while (_at < text.Length)
        {
            var (letter, next) = (text[_at], _at + 1 < text.Length ? text[_at + 1] : ' ');
            if (char.IsWhiteSpace(letter))
            {
                _at++;
            }
            else if (letter == '/' && next is '/' or '*' && OpensComment(next))
            {
                SkipPast(next == '/' ? "\n" : "*/");
            }
            else if (letter is '"' or '\'')
            {
                ReadString(letter);
            }
            else if (
                (letter == '`' && text.IndexOf('`', _at + 1) > 0)
                || (letter == '}' && _braces.TryPop(out var isTemplate) && isTemplate)
            )
            {
                ReadTemplate();
            }
            else if (IsWordPart(letter))
            {
                ReadWord();
            }
            else if (letter != '/' || !MayStartPattern() || !SkipPattern())
            {
                ReadSign(letter);
            }
        }

        return _found;
    }

    [GeneratedRegex(
        """\A\s*---(?<code>[\s\S]*?)\n---|<!--[\s\S]*?-->|<script\b(?:"[^"]*"|[^">])*>(?<code>[\s\S]*?)</script|(?<code>\bimport\([^()\n]*\))"""
    )]
    private static partial Regex ComponentCode();

    private static bool IsWordPart(char letter) => char.IsLetterOrDigit(letter) || letter is '_' or '$';

    private void Push(string token) => _last = (token, _last.First, _last.Second);

    /// <summary>In the text of JSX, an address or a file pattern looks much like a comment.</summary>
    private bool OpensComment(char second) =>
        second == '/'
            ? !text.AsSpan(0, _at).EndsWith("http:") && !text.AsSpan(0, _at).EndsWith("https:")
            : text.IndexOf("*/", _at + 2, StringComparison.Ordinal) > 0
                && (
                    _at == 0
                    || !(char.IsLetterOrDigit(text[_at - 1]) || text[_at - 1] == '*')
                    || text[_at + 2] is ' ' or '@' or '#' or '\n'
                );

    private void SkipPast(string end) =>
        _at = text.IndexOf(end, _at + 2, StringComparison.Ordinal) is >= 0 and var found
            ? found + end.Length
            : text.Length;

    private void ReadWord()
    {
        var start = _at;
        while (_at < text.Length && IsWordPart(text[_at]))
            _at++;
        _inClause |= text.AsSpan(start.._at) is "import" or "export" && _last.First != ".";
        Push(text[start.._at]);
    }

    private void ReadSign(char sign)
    {
        if (sign == '{')
            _braces.Push(false);
        _inClause &= sign is '{' or '}' or ',' or '*';

        // The last dot of a spread is no member access.
        Push(
            sign == '.' && _last.First == "." ? "..."
            : sign == '.' && _last.First == "..." ? "..."
            : char.ToString(sign)
        );
        _at++;
    }

    /// <summary>A quotation mark with no partner on its line is text, as an apostrophe in JSX is.</summary>
    private void ReadString(char quote)
    {
        var end = _at + 1;
        for (; end < text.Length && text[end] != quote && text[end] != '\n'; end++)
        {
            end +=
                text[end] != '\\' ? 0
                : text.AsSpan(end).StartsWith("\\\r\n") ? 2
                : 1;
        }
        if (end >= text.Length || text[end] != quote)
            ReadSign(quote);
        else
            EndLiteral(end, isWhole: true);
    }

    private void ReadTemplate()
    {
        var end = _at + 1;
        for (; end < text.Length && text[end] != '`' && !text.AsSpan(end).StartsWith("${"); end++)
            end += text[end] == '\\' ? 1 : 0;
        if (end >= text.Length || text[end] == '`')
        {
            EndLiteral(Math.Min(end, text.Length), isWhole: text[_at] == '`');
            return;
        }

        _braces.Push(true);
        Push("{");
        _at = end + 2;
    }

    private void EndLiteral(int end, bool isWhole)
    {
        var isImport = _last switch
        {
            ("from", _, _) => _inClause,
            ("import", not ".", _) or ("(", "import" or "require", not ".") => true,
            _ => false,
        };
        if (isImport && isWhole && end > _at + 1)
        {
            _counted = (_at, _counted.Line + text.AsSpan(_counted.At.._at).Count('\n'));
            _found.Add(new(text[(_at + 1)..end], _counted.Line));
        }

        _inClause &= !isImport;
        Push("\"");
        _at = end + 1;
    }

    /// <summary>After a value, a slash divides. After an angle bracket, it closes a JSX element.</summary>
    private bool MayStartPattern() =>
        _last.First
            is ""
                or "return"
                or "typeof"
                or "case"
                or "in"
                or "of"
                or "yield"
                or "await"
                or "else"
                or "void"
                or "throw"
        || (_last.First is not (")" or "]" or "}" or "\"" or "<") && !IsWordPart(_last.First[0]));

    private bool SkipPattern()
    {
        var inClass = false;
        for (var end = _at + 1; end < text.Length && text[end] != '\n'; end += text[end] == '\\' ? 2 : 1)
        {
            inClass = text[end] == '[' || (inClass && text[end] != ']');
            if (text[end] != '/' || inClass)
                continue;
            Push("\"");
            _at = end + 1;
            return true;
        }

        return false;
    }
}
