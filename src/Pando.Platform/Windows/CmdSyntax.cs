using System.Collections.Frozen;
using System.Text;

namespace Pando.Platform.Windows;

/// <summary>Quotes arguments for Windows programs and for <c>cmd.exe</c>, and reads its simplest commands.</summary>
/// <remarks>
/// A Windows program gets one line of text, and splits it into arguments itself. <c>cmd.exe</c> reads that line first,
/// and reads it again if the program is a batch file that passes its arguments on with <c>%*</c>.
/// </remarks>
internal static class CmdSyntax
{
    /// <summary>What <c>cmd.exe</c> acts on outside quotes.</summary>
    private const string Operators = "^&|<>()";

    /// <summary>What needs a caret before it to pass through <c>cmd.exe</c>.</summary>
    private const string Special = Operators + "\"%! ";

    /// <summary>The commands of <c>cmd.exe</c> itself, which win over a program of the same name.</summary>
    private static readonly FrozenSet<string> BuiltInCommands = (
        "assoc break call cd chdir cls color copy date del dir dpath echo endlocal erase exit for ftype goto if keys "
        + "md mkdir mklink move path pause popd prompt pushd rd rem ren rename rmdir set setlocal shift start time "
        + "title type ver verify vol"
    )
        .Split(' ')
        .ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    /// <summary>Joins the arguments of a program that is started directly.</summary>
    public static string JoinForProgram(IEnumerable<string> words) => string.Join(' ', words.Select(QuoteForProgram));

    public static string QuoteForProgram(string word) =>
        word == "" || word.AsSpan().ContainsAny(" \t\r\n\"") ? PutInQuotes(word) : word;

    /// <summary>
    /// To a program, backslashes are special only just before a quote, where they have to be doubled.
    /// </summary>
    public static string PutInQuotes(string word)
    {
        var line = new StringBuilder("\"");
        foreach (var character in word)
            AppendLiteral(line, character);
        AppendQuote(line);
        return line.ToString();
    }

    /// <summary>Joins arguments so that they reach a program as they are, through cmd.exe and a batch file.</summary>
    public static string JoinForCmd(IEnumerable<string> words) => EscapeWithCarets(JoinForBatchFile(words));

    /// <summary>Quotes the path of a program to start. A path holds no quote, but may hold a percent sign.</summary>
    public static string QuotePathForCmd(string path) => $"\"{path.Replace("%", "\"^%\"")}\"";

    public static bool IsBuiltIn(string name) => BuiltInCommands.Contains(name);

    /// <summary>
    /// Reads a command that only starts a program: one with no variable, redirection or second command. Returns null
    /// for any other.
    /// </summary>
    /// <returns>The program's name, and the rest of the line as <c>cmd.exe</c> would pass it on.</returns>
    public static (string Program, string Arguments)? ReadSimpleCommand(string script)
    {
        if (RemoveCarets(script.Trim(' ')) is not { } line)
            return null;

        var nameLength = line.Contains(' ') ? line.IndexOf(' ') : line.Length;
        var name = line[..nameLength];
        var isPlainName = name != "" && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_');
        return isPlainName && !IsBuiltIn(name) ? (name, line[nameLength..].TrimStart(' ')) : null;
    }

    /// <summary>
    /// Quotes for a line that both <c>cmd.exe</c> and a program will read, with no carets to help. They disagree on
    /// where quotes begin and end, because only the program takes <c>\"</c> for a literal quote. So this follows both,
    /// and adds a quote wherever the one that would act on the next character is outside quotes.
    /// </summary>
    private static string JoinForBatchFile(IEnumerable<string> words)
    {
        var line = new StringBuilder();
        var isQuotedForCmd = false;
        var isQuotedForProgram = false;

        void ToggleQuotes()
        {
            AppendQuote(line);
            isQuotedForCmd = !isQuotedForCmd;
            isQuotedForProgram = !isQuotedForProgram;
        }

        foreach (var word in words)
        {
            if (line.Length > 0)
                line.Append(' ');

            // A batch file may compare a word such as --fix with its own text, so that one gets no quotes.
            if (word == "" || word.AsSpan().ContainsAny(Special + "\t,;="))
                ToggleQuotes();

            foreach (var character in word)
            {
                var isExposedToCmd = Operators.Contains(character) && !isQuotedForCmd;
                var isExposedToProgram = character is ' ' or '\t' && !isQuotedForProgram;
                if (isExposedToCmd || isExposedToProgram)
                    ToggleQuotes();

                AppendLiteral(line, character);
                if (character == '"')
                    isQuotedForCmd = !isQuotedForCmd;
            }

            if (isQuotedForProgram)
                ToggleQuotes();
        }

        return line.ToString();
    }

    /// <summary>
    /// A caret cannot stop <c>%NAME%</c> from being expanded. But with carets inside, it no longer names a variable,
    /// and <c>cmd.exe</c> leaves it alone.
    /// </summary>
    private static string EscapeWithCarets(string line)
    {
        var escaped = new StringBuilder();
        var previous = ' ';
        foreach (var character in line)
        {
            if ((Special.Contains(character) && character != ' ') || previous == '%')
                escaped.Append('^');
            escaped.Append(character);
            previous = character;
        }

        return escaped.ToString();
    }

    /// <summary>Returns null if <c>cmd.exe</c> would do more to the line than remove its carets.</summary>
    private static string? RemoveCarets(string script)
    {
        var line = new StringBuilder();
        var isQuoted = false;
        var isEscaped = false;
        foreach (var character in script)
        {
            if (isEscaped)
                isEscaped = false;
            else if (character is '%' or '\r' or '\n')
                return null;
            else if (character == '"')
                isQuoted = !isQuoted;
            else if (character == '^' && !isQuoted)
                isEscaped = true;
            else if (Operators.Contains(character) && !isQuoted)
                return null;

            if (!isEscaped)
                line.Append(character);
        }

        return line.ToString();
    }

    private static void AppendLiteral(StringBuilder line, char character)
    {
        if (character == '"')
        {
            DoubleTrailingBackslashes(line);
            line.Append('\\');
        }

        line.Append(character);
    }

    private static void AppendQuote(StringBuilder line)
    {
        DoubleTrailingBackslashes(line);
        line.Append('"');
    }

    private static void DoubleTrailingBackslashes(StringBuilder line)
    {
        var count = 0;
        while (count < line.Length && line[line.Length - 1 - count] == '\\')
            count++;
        line.Append('\\', count);
    }
}
