using System.Buffers;
using System.Text;

namespace Pando.Platform.Processes;

/// <summary>The system's shell: <c>sh</c>, or <c>cmd.exe</c> on Windows.</summary>
internal static class Shell
{
    private static readonly SearchValues<char> Plain = SearchValues.Create(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=@:,./"
    );

    /// <summary>Runs the script with the arguments appended as text, whatever they hold.</summary>
    public static string[] Argv(string script, IReadOnlyList<string>? arguments = null)
    {
        var line = arguments is { Count: > 0 } ? $"{script.TrimEnd()} {Join(arguments)}" : script;
        return OperatingSystem.IsWindows()
            ? [Command.Inherited.GetValueOrDefault("ComSpec", "cmd.exe"), "/d", "/s", "/c", line]
            : ["/bin/sh", "-c", line];
    }

    /// <summary>A command as someone would type it.</summary>
    public static string Show(IReadOnlyList<string> argv) =>
        argv is ["/bin/sh", "-c", _] or [_, "/d", "/s", "/c", _] ? argv[^1] : Join(argv);

    public static string Join(IEnumerable<string> words) => string.Join(' ', words.Select(Quote));

    public static string Quote(string word) =>
        word.Length > 0 && !word.AsSpan().ContainsAnyExcept(Plain) ? word
        : OperatingSystem.IsWindows() ? QuoteForCmd(word)
        : $"'{word.Replace("'", "'\\''")}'";

    /// <summary>The words of each simple command in a script, roughly: enough to see which programs and files it names.</summary>
    public static List<List<string>> Commands(string script)
    {
        List<List<string>> commands =
        [
            [],
        ];
        var word = new StringBuilder();
        char? quote = null;
        foreach (var letter in script + "\n")
        {
            if (letter == quote || (quote is null && letter is '"' or '\''))
            {
                quote = quote is null ? letter : null;
            }
            else if (quote is not null || !(char.IsWhiteSpace(letter) || "&|;()`<>".Contains(letter)))
            {
                word.Append(letter);
            }
            else
            {
                if (word.Length > 0)
                    commands[^1].Add(word.ToString());
                word.Clear();
                if (letter == '>')
                    commands[^1].Add(">");
                else if ("&|;()`\n".Contains(letter) && commands[^1].Count > 0)
                    commands.Add([]);
            }
        }

        commands.RemoveAll(words => words.Count == 0);
        return commands;
    }

    /// <summary>Quotes for the program's own parser, then puts a caret before all that cmd.exe would act on.</summary>
    internal static string QuoteForCmd(string word)
    {
        var quoted = new StringBuilder("\"");
        var slashes = 0;
        foreach (var letter in word)
        {
            quoted.Append('\\', letter == '"' ? slashes + 1 : 0).Append(letter);
            slashes = letter == '\\' ? slashes + 1 : 0;
        }

        return string.Concat(
            quoted
                .Append('\\', slashes)
                .Append('"')
                .ToString()
                .Select(letter => "\"^&|<>()%! ".Contains(letter) ? $"^{letter}" : $"{letter}")
        );
    }
}
