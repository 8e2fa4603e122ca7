using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;

namespace Pando.Ecosystems.Node.Imports;

/// <summary>
/// Finds the modules that a JavaScript or TypeScript file imports. It knows only enough of the language to tell code
/// from comments, strings, templates and regular expressions.
/// </summary>
internal sealed partial class ImportScanner(string text)
{
    /// <summary>The token that stands for any string, template or regular expression.</summary>
    private const string LiteralToken = "\"";

    private readonly List<SourceMatch> _imports = [];

    /// <summary>For each open brace, whether it is the <c>${</c> of a template.</summary>
    private readonly Stack<bool> _braceIsSubstitution = new();

    private int _position;
    private string _lastToken = "";
    private string _secondLastToken = "";
    private string _thirdLastToken = "";

    /// <summary>Whether the scanner is after <c>import</c> or <c>export</c>, where <c>from</c> is a keyword.</summary>
    private bool _isInImportClause;

    // Lines are counted only when an import is found, starting from the previous one.
    private int _countedPosition;
    private int _countedLine = 1;

    /// <summary>Whether a file of this name can be scanned, as a script or as a component.</summary>
    public static bool IsSource(ReadOnlySpan<char> name) =>
        IsComponent(name)
        || Path.GetExtension(name) is ".js" or ".mjs" or ".cjs" or ".jsx" or ".ts" or ".mts" or ".cts" or ".tsx";

    public static bool IsComponent(ReadOnlySpan<char> name) =>
        Path.GetExtension(name) is ".vue" or ".svelte" or ".astro";

    /// <summary>
    /// Scans a Vue, Svelte or Astro component. Each piece of code is scanned alone, so that nothing in the markup can
    /// seem to open a comment or a string.
    /// </summary>
    public static IEnumerable<SourceMatch> ScanComponent(string text)
    {
        foreach (Match match in ComponentCode().Matches(text))
        {
            var code = match.Groups["code"];
            var isMarkupComment = !code.Success;
            if (isMarkupComment)
                continue;

            foreach (var import in new ImportScanner(code.Value).Scan())
            {
                var linesBeforeCode = text.AsSpan(0, code.Index).Count('\n');
                yield return import with
                {
                    Line = linesBeforeCode + import.Line,
                };
            }
        }
    }

    /// <summary>
    /// Returns each import's line and specifier, which is the <c>./a</c> in <c>import a from "./a"</c>. A scanner is
    /// used once.
    /// </summary>
    public List<SourceMatch> Scan()
    {
        while (_position < text.Length)
        {
            var character = text[_position];
            if (char.IsWhiteSpace(character))
                _position++;
            else if (IsWordPart(character))
                ReadWord();
            else if (character == '/')
                ReadSlash();
            else if (character is '"' or '\'')
                ReadString(character);
            else if (character == '`' && HasClosingBacktick())
                ReadTemplatePart();
            else if (character == '}')
                ReadClosingBrace();
            else
                ReadPunctuation(character);
        }

        return _imports;
    }

    [GeneratedRegex(
        """
            \A\s*---(?<code>[\s\S]*?)\n---                           # Astro's front matter.
            | <!--[\s\S]*?-->                                        # A comment, which hides what is inside it.
            | <script\b(?:"[^"]*"|[^">])*>(?<code>[\s\S]*?)</script  # A script element.
            | (?<code>\bimport\([^()\n]*\))                          # A dynamic import in the markup.
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex ComponentCode();

    private static bool IsWordPart(char character) => char.IsLetterOrDigit(character) || character is '_' or '$';

    private static bool IsKeywordBeforeExpression(string token) =>
        token is "return" or "typeof" or "case" or "in" or "of" or "yield" or "await" or "else" or "void" or "throw";

    private void AddToken(string token)
    {
        _thirdLastToken = _secondLastToken;
        _secondLastToken = _lastToken;
        _lastToken = token;
    }

    private void ReadWord()
    {
        var start = _position;
        while (_position < text.Length && IsWordPart(text[_position]))
            _position++;

        var word = text[start.._position];
        if (word is "import" or "export" && _lastToken != ".")
            _isInImportClause = true;
        AddToken(word);
    }

    private void ReadPunctuation(char character)
    {
        if (character == '{')
            _braceIsSubstitution.Push(false);
        if (character is not ('{' or '}' or ',' or '*'))
            _isInImportClause = false;

        // The dots of a spread become one token, so that "...require" does not look like a member access.
        var continuesSpread = character == '.' && _lastToken is "." or "...";
        AddToken(continuesSpread ? "..." : char.ToString(character));
        _position++;
    }

    private void ReadClosingBrace()
    {
        var continuesTemplate = _braceIsSubstitution.Count > 0 && _braceIsSubstitution.Pop();
        if (continuesTemplate)
            ReadTemplatePart();
        else
            ReadPunctuation('}');
    }

    private void ReadSlash()
    {
        if (StartsLineComment())
            SkipComment(terminator: "\n");
        else if (StartsBlockComment())
            SkipComment(terminator: "*/");
        else if (CanStartRegex() && FindRegexEnd() is { } end)
            SkipLiteral(end);
        else
            ReadPunctuation('/');
    }

    private bool IsNextCharacter(char character) => _position + 1 < text.Length && text[_position + 1] == character;

    /// <summary>
    /// Whether the current slash opens a line comment. The <c>//</c> of a URL does not, since the text of a JSX element
    /// may hold a URL without quotes.
    /// </summary>
    private bool StartsLineComment()
    {
        var before = text.AsSpan(0, _position);
        return IsNextCharacter('/') && !before.EndsWith("http:") && !before.EndsWith("https:");
    }

    /// <summary>
    /// Whether the current slash opens a block comment. The text of a JSX element may hold a glob such as
    /// <c>src/*.ts</c> without quotes, and that must not count.
    /// </summary>
    private bool StartsBlockComment()
    {
        if (!IsNextCharacter('*'))
            return false;

        var contentStart = _position + "/*".Length;
        var isClosed = text.IndexOf("*/", contentStart, StringComparison.Ordinal) >= 0;
        if (!isClosed)
            return false;

        var followsPathPart =
            _position > 0 && (char.IsLetterOrDigit(text[_position - 1]) || text[_position - 1] == '*');
        // Straight after a word, it is a comment only if it starts like one, as "/* note" or "/*#__PURE__" does.
        return !followsPathPart || text[contentStart] is ' ' or '@' or '#' or '\r' or '\n';
    }

    private void SkipComment(string terminator)
    {
        const int OpenerLength = 2;
        var end = text.IndexOf(terminator, _position + OpenerLength, StringComparison.Ordinal);
        _position = end < 0 ? text.Length : end + terminator.Length;
    }

    /// <summary>
    /// Whether the current slash may open a regular expression. After a value, it divides instead. After <c>&lt;</c>,
    /// it closes a JSX element.
    /// </summary>
    private bool CanStartRegex()
    {
        if (_lastToken == "" || IsKeywordBeforeExpression(_lastToken))
            return true;
        return _lastToken is not (")" or "]" or "}" or LiteralToken or "<") && !IsWordPart(_lastToken[0]);
    }

    /// <summary>Returns the position of the closing slash, or null if the line has none.</summary>
    private int? FindRegexEnd()
    {
        var isInCharacterClass = false;
        for (var i = _position + 1; i < text.Length && text[i] != '\n'; i++)
        {
            switch (text[i])
            {
                case '\\':
                    i++;
                    break;
                case '[':
                    isInCharacterClass = true;
                    break;
                case ']':
                    isInCharacterClass = false;
                    break;
                case '/' when !isInCharacterClass:
                    return i;
            }
        }

        return null;
    }

    private void ReadString(char quote)
    {
        var end = _position + 1;
        while (end < text.Length && text[end] != quote && text[end] != '\n')
            end += text[end] == '\\' ? GetEscapeLength(end) : 1;

        // A quotation mark with no partner on its line is plain text, as an apostrophe in JSX is.
        if (end < text.Length && text[end] == quote)
            ReadLiteral(end, isWholeLiteral: true);
        else
            ReadPunctuation(quote);
    }

    /// <summary>A backslash escapes one character, or both characters of a CRLF.</summary>
    private int GetEscapeLength(int backslashPosition)
    {
        const string EscapedLineBreak = "\\\r\n";
        return text.AsSpan(backslashPosition).StartsWith(EscapedLineBreak) ? EscapedLineBreak.Length : 2;
    }

    private bool HasClosingBacktick() => text.IndexOf('`', _position + 1) >= 0;

    /// <summary>Reads a template's text, from a backtick or a <c>}</c> to the next backtick or <c>${</c>.</summary>
    private void ReadTemplatePart()
    {
        var end = _position + 1;
        while (end < text.Length && text[end] != '`' && !text.AsSpan(end).StartsWith("${"))
            end += text[end] == '\\' ? 2 : 1;

        var isLastPart = end >= text.Length || text[end] == '`';
        if (isLastPart)
        {
            ReadLiteral(Math.Min(end, text.Length), isWholeLiteral: text[_position] == '`');
            return;
        }

        // The code of the substitution is scanned like any other, until ReadClosingBrace resumes the template.
        _braceIsSubstitution.Push(true);
        AddToken("{");
        _position = end + "${".Length;
    }

    /// <summary>Moves past a string or a template's last part, and records it if it names a module.</summary>
    /// <param name="end">The position of the closing quote.</param>
    /// <param name="isWholeLiteral">False for the last part of a template that has substitutions.</param>
    private void ReadLiteral(int end, bool isWholeLiteral)
    {
        if (ExpectsSpecifier())
        {
            var start = _position + 1;
            if (isWholeLiteral && end > start)
                _imports.Add(new SourceMatch(text[start..end], CountLinesToPosition()));
            _isInImportClause = false;
        }

        SkipLiteral(end);
    }

    private void SkipLiteral(int end)
    {
        AddToken(LiteralToken);
        _position = end + 1;
    }

    /// <summary>
    /// Whether a literal that comes next names a module, as in <c>from "a"</c>, <c>import "a"</c>, <c>import("a")</c>
    /// and <c>require("a")</c>. After a dot, as in <c>loader.require("a")</c>, the word is only a member's name.
    /// </summary>
    private bool ExpectsSpecifier() =>
        _lastToken switch
        {
            "from" => _isInImportClause,
            "import" => _secondLastToken != ".",
            "(" => _secondLastToken is "import" or "require" && _thirdLastToken != ".",
            _ => false,
        };

    private int CountLinesToPosition()
    {
        _countedLine += text.AsSpan(_countedPosition.._position).Count('\n');
        _countedPosition = _position;
        return _countedLine;
    }
}
