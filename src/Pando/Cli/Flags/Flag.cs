using System.CommandLine;

namespace Pando.Cli.Flags;

/// <summary>
/// Defines flags. A flag's name and its aliases are given as one text, such as <c>"--project -p"</c>.
/// </summary>
internal static class Flag
{
    /// <summary>A flag that takes no value.</summary>
    public static Option<bool> CreateSwitch(string names, string description) =>
        Create<bool>(names, placeholder: null, description, ArgumentArity.Zero);

    /// <summary>A flag that takes one value. The help shows the placeholder for it.</summary>
    public static Option<string?> CreateSingle(string names, string placeholder, string description) =>
        Create<string?>(names, placeholder, description, ArgumentArity.ExactlyOne);

    /// <summary>A flag that takes a value, and may be given more than once.</summary>
    public static Option<string[]> CreateRepeatable(string names, string placeholder, string description) =>
        Create<string[]>(names, placeholder, description, ArgumentArity.OneOrMore);

    private static Option<T> Create<T>(string names, string? placeholder, string description, ArgumentArity arity)
    {
        var words = names.Split(' ');
        return new Option<T>(name: words[0], aliases: words[1..])
        {
            Description = description,
            HelpName = placeholder,
            Arity = arity,
        };
    }
}
