using System.CommandLine;
using Pando.Platform;

namespace Pando.Cli.Flags;

/// <summary>The sorts of flag that commands are made of. A flag's names are given as one text, such as <c>"--project -p"</c>.</summary>
internal static class Flag
{
    public static Option<bool> Switch(string names, string description) =>
        Make<bool>(names, description, null, ArgumentArity.Zero);

    public static Option<string?> One(string names, string value, string description) =>
        Make<string?>(names, description, value, ArgumentArity.ExactlyOne);

    /// <summary>A flag that may be given more than once.</summary>
    public static Option<string[]> Many(string names, string value, string description) =>
        Make<string[]>(names, description, value, ArgumentArity.OneOrMore);

    extension(ParseResult parsed)
    {
        public string[] All(Option<string[]> flag) => parsed.GetValue(flag) ?? [];

        /// <summary>The values of a flag, whether repeated or separated by commas. A comma inside braces belongs to a pattern.</summary>
        public List<string> Listed(Option<string[]> flag)
        {
            var values = new List<string>();
            foreach (var text in parsed.All(flag))
            {
                var count = values.Count;
                for (int i = 0, start = 0, depth = 0; i <= text.Length; i++)
                {
                    depth +=
                        i == text.Length ? -depth
                        : text[i] == '{' ? 1
                        : text[i] == '}' ? -1
                        : 0;
                    if (depth <= 0 && (i == text.Length || text[i] == ','))
                    {
                        if (text[start..i].Trim() is [_, ..] value)
                            values.Add(value);
                        start = i + 1;
                    }
                }

                // An unset variable in a script must not quietly select everything.
                if (values.Count == count)
                    throw new UsageException($"{flag.Name} was given an empty value.");
            }

            return values;
        }

        /// <summary>The keyword that a flag was given, in lower case. The choices are those that its help shows.</summary>
        public string? Word(Option<string?> flag) =>
            parsed.GetValue(flag)?.ToLowerInvariant() switch
            {
                null => null,
                var word when flag.HelpName!.Split('|').Contains(word) => word,
                var word => throw new UsageException(
                    $"{flag.Name} cannot be '{word}'. It takes {flag.HelpName!.Replace("|", ", ")}."
                ),
            };

        public int? Number(Option<string?> flag, int least) =>
            parsed.GetValue(flag) is not { } text ? null
            : int.TryParse(text, out var number) && number >= least ? number
            : throw new UsageException($"{flag.Name} cannot be '{text}'. It takes a whole number from {least}.");

        /// <summary>The values of a flag that takes <c>NAME=value</c>. The last for a name wins.</summary>
        public Dictionary<string, string> Pairs(Option<string[]> flag, StringComparer names)
        {
            var pairs = new Dictionary<string, string>(names);
            foreach (var text in parsed.All(flag))
            {
                pairs[
                    text.IndexOf('=') > 0
                        ? text.Split('=')[0]
                        : throw new UsageException($"{flag.Name} takes NAME=value, and was given '{text}'.")
                ] = text.Split('=', 2)[1];
            }
            return pairs;
        }
    }

    private static Option<T> Make<T>(string names, string description, string? value, ArgumentArity arity) =>
        new(names.Split(' ')[0], names.Split(' ')[1..])
        {
            Description = description,
            HelpName = value,
            Arity = arity,
        };
}
