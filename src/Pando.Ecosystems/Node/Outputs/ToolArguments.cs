namespace Pando.Ecosystems.Node.Outputs;

/// <summary>
/// The parsed command line of a build tool, for inferring what the tool writes. An unknown option might move the
/// outputs, so parsing fails at one. A list of options is written as one string, such as <c>"-d --out-dir"</c>. Names
/// match in any letter case.
/// </summary>
internal sealed class ToolArguments
{
    private readonly Dictionary<string, string> _options = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The words that are neither options nor their values.</summary>
    public List<string> Operands { get; } = [];

    /// <param name="command">The tool and its arguments.</param>
    /// <param name="flags">The options that take no value.</param>
    /// <param name="valueOptions">The options that take a value.</param>
    /// <exception cref="UnknownOutputsException">The command has some other option.</exception>
    public static ToolArguments Parse(IReadOnlyList<string> command, string flags, string valueOptions = "")
    {
        var arguments = new ToolArguments();
        var remainingWords = new Queue<string>(command.Skip(1));
        while (remainingWords.TryDequeue(out var word))
        {
            var parts = word.Split('=', 2);
            var name = parts[0];
            var inlineValue = parts.ElementAtOrDefault(1);

            if (!name.StartsWith('-'))
                arguments.Operands.Add(word);
            else if (IsListed(name, flags))
                arguments._options[name] = inlineValue ?? "true";
            else if (IsListed(name, valueOptions) && (inlineValue is not null || remainingWords.Count > 0))
                arguments._options[name] = inlineValue ?? remainingWords.Dequeue();
            else
                throw new UnknownOutputsException($"pando does not know what {command[0]} writes with {name}");
        }

        return arguments;
    }

    /// <summary>Returns the value of the first option that has one of these names, or null.</summary>
    public string? GetValue(string names) => _options.FirstOrDefault(option => IsListed(option.Key, names)).Value;

    /// <summary>Whether an option with one of these names is given, and is not set to <c>false</c>.</summary>
    public bool HasFlag(string names) => GetValue(names) is not (null or "false");

    private static bool IsListed(string name, string names) =>
        names.Split(' ').Contains(name, StringComparer.OrdinalIgnoreCase);
}
