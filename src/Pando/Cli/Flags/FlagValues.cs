using System.CommandLine;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Cli.Flags;

/// <summary>Reads and checks the values of flags. A wrong value is a <see cref="UsageException"/>.</summary>
internal static class FlagValues
{
    /// <summary>Each value of a repeated flag, as it was given.</summary>
    public static string[] GetAll(this ParseResult parsed, Option<string[]> flag) => parsed.GetValue(flag) ?? [];

    /// <summary>The values of a flag, whether it is repeated or they are separated by commas.</summary>
    public static List<string> GetList(this ParseResult parsed, Option<string[]> flag)
    {
        var values = new List<string>();
        foreach (var text in parsed.GetAll(flag))
        {
            var parts = SplitAtCommas(text).Select(part => part.Trim()).Where(part => part != "").ToList();

            // An unset variable in a script must not quietly select everything.
            if (parts.Count == 0)
                throw new UsageException($"{flag.Name} was given an empty value.");
            values.AddRange(parts);
        }

        return values;
    }

    /// <summary>
    /// The keyword that a flag was given, in lower case. The choices come from the placeholder in its help, such as
    /// <c>auto|always|never</c>.
    /// </summary>
    public static string? GetKeyword(this ParseResult parsed, Option<string?> flag)
    {
        var word = parsed.GetValue(flag)?.ToLowerInvariant();
        if (word is null)
            return null;

        var choices = flag.HelpName!.Split('|');
        if (!choices.Contains(word))
            throw new UsageException($"{flag.Name} cannot be '{word}'. It takes {string.Join(", ", choices)}.");
        return word;
    }

    public static int? GetNumber(this ParseResult parsed, Option<string?> flag, int minimum)
    {
        var text = parsed.GetValue(flag);
        if (text is null)
            return null;

        if (!int.TryParse(text, out var number) || number < minimum)
            throw new UsageException($"{flag.Name} cannot be '{text}'. It takes a whole number from {minimum}.");
        return number;
    }

    /// <summary>The values of a flag that takes <c>NAME=value</c>. The last for a name wins.</summary>
    public static Dictionary<string, string> GetPairs(
        this ParseResult parsed,
        Option<string[]> flag,
        StringComparer names
    )
    {
        var pairs = new Dictionary<string, string>(names);
        foreach (var text in parsed.GetAll(flag))
        {
            var equalsSign = text.IndexOf('=');
            if (equalsSign <= 0)
                throw new UsageException($"{flag.Name} takes NAME=value, and was given '{text}'.");
            pairs[text[..equalsSign]] = text[(equalsSign + 1)..];
        }

        return pairs;
    }

    /// <summary>
    /// The full path of a path that the user gave. An empty one is the current folder. That folder's links are resolved
    /// as the workspace's are, since on Windows the system leaves them in.
    /// </summary>
    public static string GetFullPath(string path) => Path.GetFullPath(path == "" ? "." : path, Disk.GetRealPath("."));

    /// <summary>A comma inside braces belongs to a pattern, as in <c>{app,lib}</c>.</summary>
    private static IEnumerable<string> SplitAtCommas(string text)
    {
        var start = 0;
        var depth = 0;
        for (var i = 0; i < text.Length; i++)
        {
            switch (text[i])
            {
                case '{':
                    depth++;
                    break;
                case '}':
                    depth--;
                    break;
                case ',' when depth <= 0:
                    yield return text[start..i];
                    start = i + 1;
                    break;
            }
        }

        yield return text[start..];
    }
}
