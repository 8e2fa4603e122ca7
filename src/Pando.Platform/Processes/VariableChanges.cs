namespace Pando.Platform.Processes;

/// <summary>Builds the environment variables that a <see cref="Command"/> sets. A null value unsets one.</summary>
internal static class VariableChanges
{
    /// <summary>Returns a copy of the variables, with the changes applied.</summary>
    /// <typeparam name="T">
    /// <c>string</c> or <c>string?</c>. A constraint cannot name that type, so it names one of its interfaces.
    /// </typeparam>
    public static Dictionary<string, string?> WithChanges<T>(
        this IReadOnlyDictionary<string, T> variables,
        params IEnumerable<(string Name, string? Value)> changes
    )
        where T : IComparable<string>?
    {
        var result = new Dictionary<string, string?>(Command.VariableNameComparer);
        foreach (var (name, value) in variables)
            result[name] = value?.ToString();
        foreach (var (name, value) in changes)
            result[name] = value;
        return result;
    }
}
