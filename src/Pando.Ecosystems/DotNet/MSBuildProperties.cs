namespace Pando.Ecosystems.DotNet;

/// <summary>Writes properties in the forms that MSBuild reads.</summary>
internal static class MSBuildProperties
{
    private const string SpecialCharacters = "%$@;'()*?,\"";

    /// <summary>Escapes the characters that MSBuild would otherwise interpret in a property's value.</summary>
    public static string Escape(string text) => string.Concat(text.Select(EscapeCharacter));

    /// <summary>Turns each property into a <c>-p:Name=Value</c> argument.</summary>
    public static IEnumerable<string> ToArguments(IEnumerable<KeyValuePair<string, string>> properties) =>
        properties.Select(property => ToArgument(property.Key, property.Value));

    public static string ToArgument(string name, string value)
    {
        // Outside quotes, a semicolon or a comma starts the next property.
        var needsQuotes = value.AsSpan().ContainsAny(';', ',');
        if (!needsQuotes)
            return $"-p:{name}={value}";

        // A backslash at the end would escape the closing quote.
        var quotable = value.EndsWith('\\') ? value[..^1] + "%5C" : value;
        return $"-p:{name}=\"{quotable}\"";
    }

    private static string EscapeCharacter(char character) =>
        SpecialCharacters.Contains(character) ? $"%{(int)character:X2}" : $"{character}";
}
