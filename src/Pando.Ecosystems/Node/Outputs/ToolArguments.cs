namespace Pando.Ecosystems.Node.Outputs;

/// <summary>The arguments of a tool, all of whose options pando knows. An option is known in any letter case.</summary>
internal sealed class ToolArguments
{
    private readonly Dictionary<string, string> _options = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The words that are no options, nor their values.</summary>
    public List<string> Plain { get; } = [];

    /// <param name="command">The tool and its arguments.</param>
    /// <param name="switches">The options that take no value, with spaces between them.</param>
    /// <param name="valued">Those that take one.</param>
    /// <exception cref="UnknownOutputsException">There is another option.</exception>
    public static ToolArguments Parse(IReadOnlyList<string> command, string switches, string valued = "")
    {
        var arguments = new ToolArguments();
        for (var i = 1; i < command.Count; i++)
        {
            var parts = command[i].Split('=', 2);
            var name = parts[0];
            var value = parts.ElementAtOrDefault(1);
            if (!name.StartsWith('-'))
                arguments.Plain.Add(command[i]);
            else if (IsAmong(name, switches))
                arguments._options[name] = value ?? "true";
            else if (IsAmong(name, valued) && (value is not null || i + 1 < command.Count))
                arguments._options[name] = value ?? command[++i];
            else
                throw new UnknownOutputsException($"pando does not know what {command[0]} writes with {name}");
        }

        return arguments;
    }

    /// <summary>The value of an option that goes by any of these names, with spaces between them.</summary>
    public string? Value(string names) => _options.FirstOrDefault(option => IsAmong(option.Key, names)).Value;

    public bool Has(string names) => Value(names) is not (null or "false");

    private static bool IsAmong(string name, string names) =>
        names.Split(' ').Contains(name, StringComparer.OrdinalIgnoreCase);
}
