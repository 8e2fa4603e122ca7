using System.Text.Json;
using System.Text.RegularExpressions;

namespace Pando.Model.Configuration;

/// <summary>A string, a number, true, false or null.</summary>
/// <param name="Location">Where it was written.</param>
/// <param name="Value">Its text as written, even for a number. Null for null.</param>
/// <param name="IsQuoted">Whether it is a string for certain, even if it reads as a number, true or false.</param>
internal sealed partial record ScalarNode(SourceLocation Location, string? Value, bool IsQuoted = false)
    : ConfigNode(Location)
{
    public override string? Text => Value;

    public static ScalarNode FromBoolean(SourceLocation location, bool flag) => new(location, flag ? "true" : "false");

    /// <summary>The <c>=</c> keeps a text such as <c>[</c> apart from the brackets of a list or a map.</summary>
    public override IEnumerable<string> Flatten() => [$"={Value}"];

    public override void WriteTo(Utf8JsonWriter json)
    {
        // YAML allows True, which JSON must have in lower case. WriteStringValue writes a null value as null.
        if (!IsQuoted && Value is not null && BooleanOrNumber().IsMatch(Value))
            json.WriteRawValue(Value.ToLowerInvariant());
        else
            json.WriteStringValue(Value);
    }

    [GeneratedRegex(@"\A(?:true|false|-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?)\z", RegexOptions.IgnoreCase)]
    private static partial Regex BooleanOrNumber();
}
